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

interface ParseKernels {
  /** `commands` is the `commandTable`, and `lists` has 544 bytes. */
  setUpParse(columns: number, blocks: number, commands: number, lists: number): void;
  /**
   * Reads a raw mode 1 colour stream, which it spoils, into records for blocks `first` to `end`. Zeros must precede it.
   * Returns the end of the records, plus 1 if any is a skip; or 0 if the stream is damaged or uses a rare command.
   * `StreamReader` is its twin, and takes over then.
   */
  parse(data: number, bytes: number, first: number, end: number, records: number): number;
}

export interface ParsedFrame extends FrameRecords {
  /** Whether it needs the picture before. */
  skips: boolean;
}

/** More than a kernel reads past a stream's end before it notices. */
const PADDING = 64;

/** Four bytes for each command: its method, its grids, and the number of variables that it updates, plus 8 for a run. */
function commandTable(): Uint8Array {
  const table = new Uint8Array(4 * 256).fill(R.CONTROL);
  for (let code = 0; code < 256; code++) {
    const { method = R.CONTROL, grid = 0, chromaGrid = 0, update = [], run, absolute } = COLOR_COMMANDS[code] ?? {};
    if (!absolute) table.set([method, grid, chromaGrid, update.length + (run ? 8 : 0)], 4 * code);
  }
  return table;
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
    const heap = new Heap(blocks * Canvas.BYTES_PER_BLOCK + recordBytes + inputBytes + 2 ** 14, simd);
    this.kernels = heap.load(binary, plainPaint);
    this.records = new RecordList(heap.u8, heap.alloc(recordBytes));
    this.input = heap.array(Uint8Array, inputBytes);
    this.canvas = new Canvas(heap, this.kernels, size, { inbox: this.records.start, grids: heap.put(gridTable()) });
    this.kernels.setUpParse?.(this.grid.columns, blocks, heap.put(commandTable()), heap.alloc(544));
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
    if (result) [records.end, records.skips] = [result & ~1, records.skips || (result & 1) === 1];
    return result !== 0;
  }
}
