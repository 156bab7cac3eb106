import { Heap, type Frame } from '@x/core';
import { loadCosts, type CostKernels } from '../costs';
import binary from '../generated/lookahead';
import { MotionSearch, type SearchBlock } from '../motion-search';
import { lookaheadTwins, type LookaheadKernels } from '../plain/lookahead';

const MARGIN = 32;
/** Added to every intra cost, so that flat blocks count as well predicted by motion. */
const INTRA_PENALTY = 12;

/** The luma of a frame at half size, in 8 bits. Its 8x8 blocks are the frame's 16x16 ones. */
export interface Thumbnail {
  address: number;
  intraCosts: Int32Array;
}

/** How one thumbnail is predicted from another, block by block. */
export interface Motion {
  /** x and y, in quarters of a thumbnail's sample. */
  vectors: Int16Array;
  costs: Int32Array;
}

/** Vectors that, multiplied by `scale`, are a good guess for a search. */
export interface Hint {
  vectors: Int16Array;
  scale: number;
}

/** Makes thumbnails and measures how well they predict one another. Costs are SATDs. */
export class Estimator {
  readonly columns: number;
  readonly rows: number;
  /** Whether only the first of every 2x2 blocks is measured, and the others are taken to be like it. */
  sparse = false;
  private readonly heap: Heap;
  private readonly costs: CostKernels;
  private readonly kernels: LookaheadKernels;
  private readonly search: MotionSearch;
  private readonly block: SearchBlock;
  private readonly stride: number;
  private readonly pictureBytes: number;
  private readonly lines: Uint8Array[];
  private readonly predictions: number;
  private readonly free: number[] = [];

  /** `capacity` is the most thumbnails that are alive at once. */
  constructor(width: number, height: number, capacity: number, simd: boolean) {
    this.columns = Math.ceil(width / 16);
    this.rows = Math.ceil(height / 16);
    const stride = (this.stride = 8 * this.columns + 2 * MARGIN);
    this.pictureBytes = stride * (8 * this.rows + 2 * MARGIN);
    const heap = (this.heap = new Heap(capacity * this.pictureBytes + 4 * stride + 256, simd));
    this.costs = loadCosts(heap);
    this.kernels = heap.load(binary, lookaheadTwins);
    this.lines = [0, 1].map(() => heap.array(Uint8Array, 16 * this.columns));
    this.predictions = heap.alloc(256);
    this.search = new MotionSearch({ distortion: this.costs.sad, precision: 2 });
    const places = { source: 0, sourceStride: stride, reference: 0, referenceStride: stride, width: 8, height: 8 };
    this.block = { ...places, minX: 0, maxX: 0, minY: 0, maxY: 0, predictedX: 0, predictedY: 0, lambda: 2 };
  }

  /** Makes a frame's thumbnail. */
  shrink(frame: Frame): Thumbnail {
    const { stride, lines, rows, columns } = this;
    const { u8 } = this.heap;
    const address = this.free.pop() ?? this.heap.alloc(this.pictureBytes) + MARGIN * stride + MARGIN;
    const width = 8 * columns;
    for (let y = 0, row = address; y < 8 * rows; y++, row += stride) {
      copyLine(frame, 2 * y, lines[0]);
      copyLine(frame, 2 * y + 1, lines[1]);
      this.kernels.halveRow(row, lines[0].byteOffset, lines[1].byteOffset, width);
      u8.fill(u8[row], row - MARGIN, row).fill(u8[row + width - 1], row + width, row + width + MARGIN);
    }
    const first = address - MARGIN;
    const last = first + (8 * rows - 1) * stride;
    for (let i = 1; i <= MARGIN; i++) {
      u8.copyWithin(first - i * stride, first, first + stride).copyWithin(last + i * stride, last, last + stride);
    }
    return { address, intraCosts: this.intraCosts(address) };
  }

  /** Frees a thumbnail's memory for another. */
  release(thumbnail: Thumbnail): void {
    this.free.push(thumbnail.address);
  }

  /** Finds every block of `picture` in `reference`. */
  match(picture: Thumbnail, reference: Thumbnail, hints: Hint[]): Motion {
    const { search, block, columns, rows } = this;
    const vectors = new Int16Array(2 * columns * rows);
    const costs = new Int32Array(columns * rows);
    for (let y = 0, i = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++, i++) {
        if (this.sparse && (x | y) & 1) {
          const measured = this.imitate(picture, costs, i);
          vectors[2 * i] = vectors[2 * measured];
          vectors[2 * i + 1] = vectors[2 * measured + 1];
          continue;
        }
        const neighbour = x > 0 ? i - 1 : Math.max(i - columns, 0);
        this.place(x, y, picture, reference);
        block.predictedX = vectors[2 * neighbour];
        block.predictedY = vectors[2 * neighbour + 1];
        search.begin(block);
        search.consider(0, 0);
        if (y > 0) search.consider(vectors[2 * (i - columns)], vectors[2 * (i - columns) + 1]);
        if (y > 0) search.consider(vectors[2 * (i - columns + 1)], vectors[2 * (i - columns + 1) + 1]);
        for (const hint of hints)
          search.consider(hint.scale * hint.vectors[2 * i], hint.scale * hint.vectors[2 * i + 1]);
        if (search.cost > 192 && 3 * search.cost > picture.intraCosts[i]) search.scan(16);
        search.descend(false);
        search.refine(this.distortion);
        vectors[2 * i] = search.x;
        vectors[2 * i + 1] = search.y;
        this.predict(this.predictions, block.reference, search.x, search.y);
        costs[i] = this.costs.satd(block.source, this.stride, this.predictions, 8, 8, 8);
      }
    }
    return { vectors, costs };
  }

  /** The cost of each block when it is predicted from the mean of two references. */
  matchBoth(picture: Thumbnail, references: Thumbnail[], motions: Motion[]): Int32Array {
    const { columns, stride, predictions } = this;
    const costs = new Int32Array(picture.intraCosts.length);
    for (let i = 0; i < costs.length; i++) {
      if (this.sparse && this.imitate(picture, costs, i) !== i) continue;
      const offset = 8 * (Math.floor(i / columns) * stride + (i % columns));
      for (let side = 0; side < 2; side++) {
        const { vectors } = motions[side];
        this.predict(predictions + 64 * side, references[side].address + offset, vectors[2 * i], vectors[2 * i + 1]);
      }
      this.kernels.average(predictions, predictions + 64);
      costs[i] = this.costs.satd(picture.address + offset, stride, predictions, 8, 8, 8);
    }
    return costs;
  }

  /** Gives a block the same share of its intra cost as the first of its 2x2 has, and returns that one. */
  private imitate({ intraCosts }: Thumbnail, costs: Int32Array, i: number): number {
    const { columns } = this;
    const measured = i - ((i % columns) & 1) - ((i / columns) & 1) * columns;
    costs[i] = (costs[measured] * intraCosts[i]) / intraCosts[measured];
    return measured;
  }

  private readonly distortion = (x: number, y: number): number => {
    const { block, stride } = this;
    return this.kernels.interpolatedSad(
      block.source,
      block.reference + (y >> 2) * stride + (x >> 2),
      stride,
      x & 3,
      y & 3,
    );
  };

  private predict(to: number, reference: number, x: number, y: number): void {
    this.kernels.interpolate(to, reference + (y >> 2) * this.stride + (x >> 2), this.stride, x & 3, y & 3);
  }

  private place(x: number, y: number, picture: Thumbnail, reference: Thumbnail): void {
    const { block } = this;
    const offset = 8 * (y * this.stride + x);
    block.source = picture.address + offset;
    block.reference = reference.address + offset;
    // The limit keeps the vectors of the full-size picture within 16 bits.
    block.minX = Math.max(-8 * x - 16, -2000);
    block.minY = Math.max(-8 * y - 16, -2000);
    block.maxX = Math.min(8 * (this.columns - x) + 8, 2000);
    block.maxY = Math.min(8 * (this.rows - y) + 8, 2000);
  }

  private intraCosts(address: number): Int32Array {
    const { stride, predictions, columns } = this;
    const costs = new Int32Array(columns * this.rows);
    for (let i = 0; i < costs.length; i++) {
      const block = address + 8 * (Math.floor(i / columns) * stride + (i % columns));
      this.kernels.predictIntra(predictions, block, stride);
      let best = 0x3fffffff;
      for (let mode = 0; mode < 4; mode++)
        best = Math.min(best, this.costs.satd(block, stride, predictions + 64 * mode, 8, 8, 8));
      costs[i] = best + INTRA_PENALTY;
    }
    return costs;
  }
}

/** Copies a row of luma in 8 bits, repeating the picture's edges. */
function copyLine({ planes, bitDepth }: Frame, y: number, line: Uint8Array): void {
  const { data, stride, width, height } = planes[0];
  const start = Math.min(y, height - 1) * stride;
  if (bitDepth === 8) line.set(data.subarray(start, start + width));
  else for (let x = 0; x < width; x++) line[x] = data[start + x] >> (bitDepth - 8);
  line.fill(line[width - 1], width);
}
