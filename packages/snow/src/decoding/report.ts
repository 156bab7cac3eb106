import type { BandReport, BlockReport, FrameReport } from '@x/core';
import type { SnowRangeDecoder } from '@x/rangecoder';
import { ORIENTATIONS, type Band } from '../syntax/geometry';
import { INTRA, LEVEL, MX, MY, REF, type CellGrid } from '../portable/syntax/cells';
import type { Header } from '../syntax/header';

/** How far a range decoder has read. */
type Progress = Pick<SnowRangeDecoder, 'position' | 'range'>;

/** On a logarithmic scale, both a lone 1 and the shape of LL can be seen. */
function shade(value: number): number {
  return 128 + Math.sign(value) * Math.min(Math.round(12 * Math.log2(1 + 3 * Math.abs(value))), 127);
}

/** Collects a frame's report while it is parsed. Each part is charged the bits read since the one before. */
export class Reporter {
  private readonly blocks: BlockReport[] = [];
  private readonly bands: BandReport[] = [];
  private bitsRead = 0;

  /** Starts after the header. */
  constructor(
    private readonly coder: SnowRangeDecoder,
    private readonly header: Header,
  ) {
    this.takeBits();
  }

  /** Notes the next block, which starts at a cell. */
  addBlock(grid: CellGrid, x: number, y: number, after: Progress): void {
    const cell = grid.cells.subarray(grid.at(x, y));
    const side = 16 >> cell[LEVEL];
    const kind = cell[INTRA] ? 'intra' : 'inter';
    const unit = this.header.mvScale / 8;
    const vectors = cell[INTRA] ? [] : [{ x: cell[MX] * unit, y: cell[MY] * unit, reference: cell[REF] }];
    const place = { x: (16 * x) >> grid.depth, y: (16 * y) >> grid.depth, width: side, height: side };
    this.blocks.push({ ...place, kind, mode: kind, vectors, bits: this.takeBits(after) });
  }

  /** Notes the band that was just read into `store`: LL as rows, and any other as a list. */
  addBand(plane: number, band: Band, store: Int16Array): void {
    const { width, height, level } = band;
    const data = new Uint8Array(width * height).fill(shade(0));
    for (let y = 0, at = band.list >> 1; y < height; y++, at += 2) {
      if (band.orientation)
        for (; store[at + 1]; at += 2) data[y * width + (store[at] & 0xffff)] = shade(store[at + 1]);
      else for (let x = 0; x < width; x++) data[y * width + x] = shade(store[(band.origin + y * band.stride) / 2 + x]);
    }
    const picture = { data, width, height, stride: width };
    this.bands.push({ plane, level, orientation: ORIENTATIONS[band.orientation], bits: this.takeBits(), picture });
  }

  /** The whole report, for a packet of the given size. */
  finish(bytes: number): FrameReport {
    return { type: this.header.key ? 'I' : 'P', bytes, qp: this.header.qlog, blocks: this.blocks, bands: this.bands };
  }

  private takeBits({ position, range }: Progress = this.coder): number {
    const before = this.bitsRead;
    this.bitsRead = 8 * position - Math.log2(range);
    return this.bitsRead - before;
  }
}
