import { Heap } from '@x/core';
import binary from '../generated/decoder';
import { gridTable } from '../grids';
import { plainPaint, type PaintKernels } from '../plain/paint';
import { Canvas, type FrameRecords } from '../reconstruct/canvas';
import * as R from '../record';
import { RecordList } from '../record-list';
import { blockGrid, readStreams, type BlockGrid, type Chunks, type Stream } from '../syntax/chunks';
import { COLOR_COMMANDS } from '../syntax/commands';
import { StreamReader, type RecordListener } from '../syntax/stream-reader';
import { COMMAND_TABLE, PARSER_BYTES, RUN_BIT } from './parse-layout';

interface ParseKernels {
  /** `state` has `PARSER_BYTES`, with the `COMMAND_TABLE` filled. */
  setUpParse(columns: number, blocks: number, state: number): void;
  /**
   * Reads a raw mode 1 colour stream, which it spoils, into records for blocks `first` to `end`. Zeros must precede it.
   * Returns the end of the records, plus 1 if any is a skip; or 0 if the stream is damaged or uses a rare command.
   * `StreamReader` is its twin, and takes over then.
   */
  parse(data: number, bytes: number, first: number, end: number, records: number): number;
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

/** The memory and kernels with which frames of one size are parsed and painted. */
export class Workspace {
  readonly canvas: Canvas;
  readonly grid: BlockGrid;
  readonly records: RecordList;
  private readonly kernels: PaintKernels & Partial<ParseKernels>;
  private readonly input: Uint8Array;

  constructor(size: { width: number; height: number }, simd?: boolean) {
    this.grid = blockGrid(size.width, size.height);
    const blocks = this.grid.columns * this.grid.rows;
    const recordBytes = blocks * (R.LITERAL_BYTES + R.RECORD_BYTES);
    const inputBytes = 16 * blocks + 4096;
    const heap = new Heap(blocks * Canvas.BYTES_PER_BLOCK + recordBytes + inputBytes + PARSER_BYTES + 2 ** 14, simd);
    this.kernels = heap.load(binary, plainPaint);
    this.records = new RecordList(heap.u8, heap.alloc(recordBytes));
    this.input = heap.array(Uint8Array, inputBytes);
    this.canvas = new Canvas(heap, this.kernels, size, { inbox: this.records.start, grids: heap.put(gridTable()) });
    const parser = heap.array(Uint8Array, PARSER_BYTES);
    fillCommandTable(parser.subarray(COMMAND_TABLE));
    this.kernels.setUpParse?.(this.grid.columns, blocks, parser.byteOffset);
  }

  /** The records are views that the next call overwrites. Only colour records are told to `listener`. */
  parse(chunks: Chunks, mode: number, listener?: RecordListener): ParsedFrame {
    const { records } = this;
    const streams = readStreams(chunks, mode, this.grid);
    records.clear();
    let colorEnd = 0;
    for (const stream of streams) {
      if (listener || !this.parseInKernel(stream))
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

  /** Returns false if the stream is left to `StreamReader`. */
  parseInKernel({ data, first, end, mode, contextBits, alpha }: Stream): boolean {
    const { kernels, input, records } = this;
    if (!kernels.parse || mode === 0 || contextBits || alpha || PADDING + data.length > input.length) return false;
    input.set(data, PADDING);
    const result = kernels.parse(input.byteOffset + PADDING, data.length, first, end, records.end);
    if (result === 0) return false;
    records.end = result & ~1;
    records.skips ||= (result & 1) === 1;
    return true;
  }
}
