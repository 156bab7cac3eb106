import { Heap, type Frame } from '@x/core';
import { CodecModule } from '@x/presets/machine';
import binary from '../generated/lookahead';
import { plainMachine } from '../plain/machine';
import { MARGIN, PREDICTION_BYTES, strideOf } from '../portable/context';
import { LookaheadCore } from '../portable/core';

const ARENA_BYTES = 3072;
/** Luma comes into the heap this many rows at a time, which stay in the cache. */
const BATCH_ROWS = 16;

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

/** A planned frame, as far as the flow of quality from references to it is concerned. */
export interface Dependent {
  intraCosts: Int32Array;
  /** The past reference and, for a bi frame, the future one. */
  references: Dependent[];
  motions: Motion[];
  /** For each block: the cost of its best prediction, and a bit for each reference that this uses. */
  costs: Int32Array;
  sides: Uint8Array;
  /** For each block, how much error in later frames one unit of error in it causes. */
  weights: Float32Array;
}

/** What an {@link Estimator} is made for. */
export interface EstimatorOptions {
  width: number;
  height: number;
  simd: boolean;
  /** Whether only the first of every 2x2 blocks is measured, and the others are taken to be like it. */
  sparse: boolean;
}

/** Makes thumbnails, measures how well they predict one another, and weights blocks by that. Costs are SATDs. */
export class Estimator {
  readonly columns: number;
  readonly rows: number;
  private readonly heap: Heap;
  private readonly core: LookaheadCore;
  private readonly pictureBytes: number;
  private readonly luma: Uint8Array;
  private readonly intraCosts: Int32Array;
  private readonly costs: Int32Array;
  private readonly sides: Uint8Array;
  /** Of a frame, and of its reference. */
  private readonly weights: Float32Array[];
  private readonly vectors: Int16Array;
  private readonly given: Int16Array[];
  private readonly free: number[] = [];

  /** `capacity` is the most thumbnails that are alive at once. */
  constructor({ width, height, simd, sparse }: EstimatorOptions, capacity: number) {
    const columns = (this.columns = Math.ceil(width / 16));
    const rows = (this.rows = Math.ceil(height / 16));
    const blocks = columns * rows;
    const lumaBytes = BATCH_ROWS * 16 * columns;
    this.pictureBytes = strideOf(columns) * (8 * rows + 2 * MARGIN);
    const heap = (this.heap = new Heap(
      capacity * this.pictureBytes + lumaBytes + ARENA_BYTES + 2 * PREDICTION_BYTES + 29 * (blocks + 8),
      simd,
    ));
    this.luma = heap.array(Uint8Array, lumaBytes);
    [this.intraCosts, this.costs] = [0, 1].map(() => heap.array(Int32Array, blocks));
    [this.vectors, ...this.given] = [0, 1, 2].map(() => heap.array(Int16Array, 2 * blocks));
    this.sides = heap.array(Uint8Array, blocks);
    this.weights = [0, 1].map(() => heap.array(Float32Array, blocks));
    // In the order of `Area`.
    const tables = [
      this.intraCosts,
      this.costs,
      this.sides,
      this.weights[0],
      this.vectors,
      this.weights[1],
      ...this.given,
    ];
    const directory = heap.put(Int32Array.of(...tables.map((table) => table.byteOffset), heap.alloc(PREDICTION_BYTES)));
    const module = new CodecModule(heap, binary, plainMachine);
    this.core = module.open(LookaheadCore, 'open', ARENA_BYTES, columns, rows, Number(sparse), directory);
  }

  /** Makes a frame's thumbnail. */
  shrink(frame: Frame): Thumbnail {
    const { core, columns, rows, luma, intraCosts } = this;
    const { width, height } = frame.planes[0];
    const stride = strideOf(columns);
    const address = this.free.pop() ?? this.heap.alloc(this.pictureBytes) + MARGIN * stride + MARGIN;
    for (let top = 0; top < height; top += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, height - top);
      this.loadRows(frame, top, count);
      core.shrink(address + (top >> 1) * stride, luma.byteOffset, width, count);
    }
    // Blocks that hang over the bottom repeat the last row of luma, not the mean of the last two.
    const made = Math.min((height >> 1) + 1, 8 * rows);
    if (2 * made > height + 1) {
      this.loadRows(frame, height - 1, 1);
      core.shrink(address + (made - 1) * stride, luma.byteOffset, width, 1);
    }
    core.finishThumbnail(address, made);
    return { address, intraCosts: intraCosts.slice() };
  }

  /** Frees a thumbnail's memory for another. */
  release(thumbnail: Thumbnail): void {
    this.free.push(thumbnail.address);
  }

  /** Finds every block of `picture` in `reference`, with up to two hints. */
  match(picture: Thumbnail, reference: Thumbnail, hints: Hint[]): Motion {
    this.intraCosts.set(picture.intraCosts);
    hints.forEach(({ vectors }, i) => this.given[i].set(vectors));
    this.core.match(picture.address, reference.address, hints.length, hints.at(0)?.scale ?? 0, hints.at(1)?.scale ?? 0);
    return { vectors: this.vectors.slice(), costs: this.costs.slice() };
  }

  /** The cost of each block when it is predicted from the mean of two references. */
  matchBoth(picture: Thumbnail, [past, future]: Thumbnail[], motions: Motion[]): Int32Array {
    this.intraCosts.set(picture.intraCosts);
    motions.forEach(({ vectors }, i) => this.given[i].set(vectors));
    this.core.matchBothWays(picture.address, past.address, future.address);
    return this.costs.slice();
  }

  /** Weights the last frame in view as if the frames to come will depend on it as it does on its own reference. */
  assumeFuture(frame: Dependent, step: number): void {
    this.loadFrame(frame);
    this.core.assumeFuture(frame.references.length, step);
    frame.weights.set(this.weights[0]);
  }

  /** Passes a frame's weights, and its own, on to the blocks that it is predicted from. */
  propagate(frame: Dependent, step: number): void {
    const [, inherited] = this.weights;
    this.loadFrame(frame);
    frame.references.forEach((reference, side) => {
      this.vectors.set(frame.motions[side].vectors);
      inherited.set(reference.weights);
      this.core.propagate(side, step);
      reference.weights.set(inherited);
    });
  }

  private loadFrame({ intraCosts, costs, sides, weights }: Dependent): void {
    this.intraCosts.set(intraCosts);
    this.costs.set(costs);
    this.sides.set(sides);
    this.weights[0].set(weights);
  }

  /** Packs rows of luma into the heap, in 8 bits. */
  private loadRows({ planes, bitDepth }: Frame, top: number, count: number): void {
    const { luma } = this;
    const { data, stride, width } = planes[0];
    if (bitDepth === 8 && stride === width) return luma.set(data.subarray(top * width, (top + count) * width));
    for (let y = 0; y < count; y++) {
      const start = (top + y) * stride;
      if (bitDepth === 8) luma.set(data.subarray(start, start + width), y * width);
      else for (let x = 0; x < width; x++) luma[y * width + x] = data[start + x] >> (bitDepth - 8);
    }
  }
}
