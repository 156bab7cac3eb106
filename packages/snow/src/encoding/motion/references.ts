import { copyPlane, type Plane } from '@x/core';
import type { Heap } from '@x/core/kit';
import type { PlaneShape } from '../../syntax/geometry';
import type { Kernels } from '../../decoding/module';
import { USUAL_TAPS } from '../../plain/lattice';
import { Lattice } from '../../decoding/lattice';
import type { ReconstructionCore } from '../../portable/reconstruction-core';

/** For each quarter-sample fraction, the two lattice points whose mean it is, as x and y in half samples. */
function quarterPoints(fx: number, fy: number): number[] {
  const [left, right, top, bottom] = [fx >> 1, (fx + 1) >> 1, fy >> 1, (fy + 1) >> 1];
  // The middle of a square takes the diagonal that has no whole sample.
  return (left + top) & 1 ? [left, top, right, bottom] : [right, top, left, bottom];
}

/** A luma plane with its half-pel lattice. */
export class SearchPicture {
  readonly samples: number;
  private readonly lattice: Lattice;
  /** The addresses of the two points for each fraction, at position (0, 0). */
  readonly points: Int32Array;
  /** The rows that are interpolated. */
  private top = 0;
  private bottom = 0;

  /** The heap bytes that one takes. */
  static bytes(plane: PlaneShape): number {
    return 4 * plane.bytes + (plane.bytes >> 8) + 1024;
  }

  constructor(
    private readonly heap: Heap,
    kernels: Kernels,
    private readonly core: ReconstructionCore,
    private readonly plane: PlaneShape,
  ) {
    this.samples = heap.alloc(plane.bytes) + plane.origin;
    this.points = heap.array(Int32Array, 32);
    this.lattice = new Lattice(heap, kernels, plane);
    this.lattice.open(plane, this.samples, USUAL_TAPS);
    for (let i = 0; i < 32; i++) {
      const [x, y] = quarterPoints((i >> 1) & 3, i >> 3).slice(2 * (i & 1));
      this.points[i] = this.lattice.origins[(x & 1) + 2 * (y & 1)] + (x >> 1) + (y >> 1) * plane.stride;
    }
  }

  /** Copies a plane in. */
  load(luma: Plane): void {
    const { heap, plane, samples } = this;
    const { width, height, stride } = plane;
    if (luma.stride === stride) {
      heap.u8.set(luma.data.subarray(0, height * stride), samples);
    } else {
      // Copying in one piece is far quicker than by rows. The lattice is out of date, so it has room.
      const packed = this.lattice.origins[1];
      copyPlane(luma, { data: heap.u8.subarray(packed), width, height, stride: width });
      for (let y = 0; y < height; y++)
        this.heap.u8.copyWithin(samples + y * stride, packed + y * width, packed + (y + 1) * width);
    }
    this.core.extendPlane(samples, stride, width, height);
    this.top = this.bottom = 0;
  }

  /** Makes sure that the lattice is there for rows `top` to `bottom`. A strip of the frame needs only part of it. */
  interpolate(top: number, bottom: number): void {
    if (top >= this.top && bottom < this.bottom) return;
    const from = top & ~15;
    const to = (bottom & ~15) + 16;
    if (this.top === this.bottom) this.top = this.bottom = from;
    this.lattice.filterAll(from, this.top);
    this.lattice.filterAll(this.bottom, to);
    this.top = Math.min(this.top, from);
    this.bottom = Math.max(this.bottom, to);
  }

  /** The address of point 0 or 1 for a position in quarter samples. */
  point(x: number, y: number, which: number): number {
    return this.points[8 * (y & 3) + 2 * (x & 3) + which] + (y >> 2) * this.plane.stride + (x >> 2);
  }
}
