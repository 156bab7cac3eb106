import type { Heap } from '@x/core/kit';
import binary from '../generated/decoder';
import type { FrameRecords } from './canvas';
import * as R from '../portable/record';
import type { RecordList } from './record-list';
import { readStreams, type BlockGrid, type Chunks, type Stream } from '../syntax/chunks';
import { COLOR_COMMANDS } from '../syntax/commands';
import { StreamReader, type RecordListener } from '../syntax/stream-reader';
import { COMMAND_TABLE, PARSER_BYTES, RUN_BIT } from './parse-layout';

interface ParseKernels {
  /** `grids` is the `gridTable`. `state` has `PARSER_BYTES`, with the `COMMAND_TABLE` filled. */
  setUpParse(columns: number, blocks: number, grids: number, state: number): void;
  /**
   * Reads a raw mode 1 colour stream, which it spoils, into records for blocks `first` to `end`. Zeros must precede it.
   * Returns the end of the records, plus 1 if any is a skip; or 0 if the stream is damaged or uses a rare command.
   * `StreamReader` is its twin, and takes over then.
   */
  parse(data: number, bytes: number, first: number, end: number, records: number): number;
  /** The first half of the `paint` kernel. `lists` has `listBytes`. */
  sortRecords(start: number, end: number, lists: number, columns: number, blocks: number): void;
}

/** A frame's records, ready to be painted. */
export interface ParsedFrame extends FrameRecords {
  /** Whether it needs the picture before. */
  skips: boolean;
}

/** More than a kernel reads past a stream's end before it notices. */
const PADDING = 64;

/** Fills the parsing kernel's `COMMAND_TABLE`. What the kernel does not paint is `CONTROL` to it. */
function fillCommandTable(table: Uint8Array): void {
  for (let code = 0; code < 256; code++) {
    const { method = R.CONTROL, grid = 0, chromaGrid = 0, update = [], run, absolute } = COLOR_COMMANDS[code] ?? {};
    const group = update.reduce((bits, x) => bits | (1 << x), run ? RUN_BIT : 0);
    table.set(absolute || method > R.BY_SUB_MODE ? [R.CONTROL] : [method, grid, chromaGrid, group], 4 * code);
  }
}

/** A stream that is longer than this is left to `StreamReader`. */
function inputBytes({ columns, rows }: BlockGrid): number {
  return Math.min(16 * columns * rows, 2 ** 24) + 4096;
}

/** The most that the records of a frame can take. */
export function recordBytes({ columns, rows }: BlockGrid): number {
  return columns * rows * (R.LITERAL_BYTES + R.RECORD_BYTES);
}

/** Turns frames of one size into records. */
export class FrameParser {
  private readonly kernels: ParseKernels | undefined;
  private readonly input: Uint8Array;

  /** The heap that it takes, with its table. */
  static bytes(grid: BlockGrid): number {
    return inputBytes(grid) + PARSER_BYTES + 2 ** 13;
  }

  /** `grids` is the address of the `gridTable`. */
  constructor(
    heap: Heap,
    readonly grid: BlockGrid,
    grids: number,
  ) {
    this.kernels = heap.load<ParseKernels | undefined>(binary, () => undefined);
    this.input = heap.array(Uint8Array, inputBytes(grid));
    const state = heap.array(Uint8Array, PARSER_BYTES);
    fillCommandTable(state.subarray(COMMAND_TABLE));
    this.kernels?.setUpParse(grid.columns, grid.columns * grid.rows, grids, state.byteOffset);
  }

  /** Overwrites `records`, which lie in the heap, and returns views of them. Only colour is told to `listener`. */
  parse(chunks: Chunks, mode: number, records: RecordList, listener?: RecordListener): ParsedFrame {
    const streams = readStreams(chunks, mode, this.grid);
    records.clear();
    let colorEnd = 0;
    for (const stream of streams) {
      if (listener || !this.parseInKernel(stream, records))
        new StreamReader(stream, this.grid, records, stream.alpha ? undefined : listener).read();
      if (!stream.alpha) colorEnd = records.end;
    }
    const alpha = chunks.alpha && records.bytes.subarray(colorEnd, records.end);
    return {
      color: records.bytes.subarray(records.start, colorEnd),
      alpha,
      space: streams[0].space,
      skips: records.skips,
    };
  }

  /** Sorts records of the heap for painting, and returns `lists` unless this is the plain path. */
  sort({ byteOffset, length }: Uint8Array, lists: number): number | undefined {
    const { columns, rows } = this.grid;
    this.kernels?.sortRecords(byteOffset, byteOffset + length, lists, columns, columns * rows);
    return this.kernels && lists;
  }

  /** Returns false if the stream is left to `StreamReader`. */
  parseInKernel({ data, first, end, mode, contextBits, alpha }: Stream, records: RecordList): boolean {
    const { kernels, input } = this;
    if (!kernels || mode === 0 || contextBits || alpha || PADDING + data.length > input.length) return false;
    input.set(data, PADDING);
    const result = kernels.parse(input.byteOffset + PADDING, data.length, first, end, records.end);
    if (result === 0) return false;
    records.end = result & ~1;
    records.skips ||= (result & 1) === 1;
    return true;
  }
}
