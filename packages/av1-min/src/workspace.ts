import { Heap } from '@x/core';
import { WORK_SIZE } from './layout';
import { loadPictureKernels, type PictureKernels } from './picture-kernels';
import { PLANS_SIZE, TransformPlans } from './reconstruct/transform-plans';
import { remember } from './remember';
import { SIZE as CDFS_LENGTH } from './tables/cdf-offsets';

/** Room for the buffers of the search. */
const BUFFERS_SIZE = 1 << 22;

/** A rectangle of samples. */
export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Where a picture's samples are. */
interface Planes {
  planes: readonly { stride: number }[];
  at(plane: number, x: number, y: number): number;
}

/** An encoder's memory, with the kernels that work in it. */
export class Workspace {
  readonly heap: Heap;
  readonly f64: Float64Array;
  readonly kernels: PictureKernels;
  readonly plans: TransformPlans;
  /** The distributions of the tile that is being coded. */
  readonly cdfs: Uint16Array;
  /** Scratch for any one kernel call. */
  readonly work: number;
  readonly bitDepth: number;
  private readonly places = new Map<string, number>();

  /** `capacity` is what the pictures and their maps need. */
  constructor(capacity: number, bitDepth: number, simd: boolean) {
    this.heap = new Heap(capacity + WORK_SIZE + PLANS_SIZE + BUFFERS_SIZE, simd);
    this.f64 = new Float64Array(this.heap.u8.buffer);
    this.kernels = loadPictureKernels(this.heap);
    this.plans = new TransformPlans(this.heap);
    this.cdfs = this.heap.array(Uint16Array, CDFS_LENGTH);
    this.work = this.heap.alloc(WORK_SIZE);
    this.bitDepth = bitDepth;
  }

  /** The address of the buffer with this name, which is zeroed only when it is first asked for. */
  buffer(name: string, bytes: number): number {
    return remember(this.places, name, () => this.heap.alloc(bytes));
  }

  /** The address of the constant table with this name. */
  table(name: string, build: () => ArrayBufferView): number {
    return remember(this.places, name, () => this.heap.put(build()));
  }

  /** The sum of squared differences between an area of two pictures. The width is rounded up to a multiple of 4. */
  error(a: Planes, b: Planes, plane: number, { x, y, width, height }: Area): number {
    const { stride } = a.planes[plane];
    let sum = 0;
    for (let top = y; top < y + height; top += 16) {
      for (let left = x; left < x + width; left += 256) {
        const across = Math.min(256, (x + width - left + 3) & ~3);
        sum += this.kernels.sse(
          a.at(plane, left, top),
          stride,
          b.at(plane, left, top),
          stride,
          across,
          Math.min(16, y + height - top),
        );
      }
    }
    return sum;
  }
}
