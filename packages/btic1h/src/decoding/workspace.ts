import { Heap, type HeapPart } from '@x/core/kit';
import binary from '../generated/decoder';
import { gridTable } from '../syntax/grids';
import { plainPaint } from '../plain/paint';
import { Canvas } from './canvas';
import { RecordList } from './record-list';
import { blockGrid, type BlockGrid, type Chunks } from '../syntax/chunks';
import type { RecordListener } from '../syntax/stream-reader';
import { FrameParser, recordBytes, type ParsedFrame } from './frame-parser';

/** The memory and kernels with which frames of one size are parsed and painted. */
export class Workspace {
  readonly heap: Heap;
  readonly grid: BlockGrid;
  readonly canvas: Canvas;
  readonly records: RecordList;
  private readonly parser: FrameParser;

  /** The heap that it takes. */
  static bytes(grid: BlockGrid): number {
    return grid.columns * grid.rows * Canvas.BYTES_PER_BLOCK + recordBytes(grid) + FrameParser.bytes(grid) + 2 ** 14;
  }

  constructor(size: { width: number; height: number }, simd?: boolean, part?: HeapPart) {
    const grid = (this.grid = blockGrid(size.width, size.height));
    const heap = (this.heap = new Heap(part ?? Workspace.bytes(grid), simd));
    this.records = new RecordList(heap.u8, heap.alloc(recordBytes(grid)));
    const addresses = { inbox: this.records.start, grids: heap.put(gridTable()) };
    this.canvas = new Canvas(heap, heap.load(binary, plainPaint), size, addresses);
    this.parser = new FrameParser(heap, grid, addresses.grids);
  }

  /** The records are views that the next call overwrites. */
  parse(chunks: Chunks, mode: number, listener?: RecordListener): ParsedFrame {
    return this.parser.parse(chunks, mode, this.records, listener);
  }
}
