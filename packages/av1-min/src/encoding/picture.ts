import { createFrame, type Frame, type PictureLayout } from '@x/core';
import type { Heap } from '@x/core/kit';
import type { PictureKernels } from '../plain/machine';
import { Geometry, Picture } from '../portable/reconstruct/picture';
import type { Workspace } from './workspace';

/** Rows of bytes come into the heap this many at a time, which stay in the cache until they are widened. */
const BATCH_ROWS = 32;

/** The geometry of pictures with a border of so many luma samples. */
export function geometryOf(
  { width, height, format, bitDepth }: Omit<PictureLayout, 'colorSpace'>,
  border: number,
): Geometry {
  const [planeCount, subsampling] = [format === 'I400' ? 1 : 3, format === 'I444' ? 0 : 1];
  return new Geometry({ width, height, planeCount, subsampling, bitDepth, border });
}

/** A picture, with what is done to it once a frame. */
export class FrameBuffer extends Picture {
  readonly geometry: Geometry;
  private readonly heap: Heap;
  private readonly kernels: PictureKernels;

  constructor({ heap, kernels }: Workspace, geometry: Geometry, address = heap.alloc(geometry.size)) {
    super(geometry, address);
    this.geometry = geometry;
    this.heap = heap;
    this.kernels = kernels;
  }

  /** A view of all its memory. */
  get bytes(): Uint8Array {
    return this.heap.u8.subarray(this.address, this.address + this.geometry.size);
  }

  /** Copies `count` rows of a plane of `other`, from `top` on, with their borders. */
  copyRows(other: Picture, plane: number, top: number, count: number): void {
    const { border, stride } = this.planes[plane];
    const start = other.at(plane, -border, top);
    this.heap.u8.copyWithin(this.at(plane, -border, top), start, start + count * stride);
  }

  /** Takes the samples of a frame, and extends them. */
  load(frame: Frame): void {
    this.planes.forEach(({ width, height, stride }, plane) => {
      const { data, stride: packed } = frame.planes[plane];
      // Copying between arrays of one type is much quicker than letting `set` convert.
      const size = data.BYTES_PER_ELEMENT;
      const to = size === 1 ? this.heap.u8 : this.heap.u16;
      const batch = size === 1 && packed <= stride ? BATCH_ROWS : 1;
      for (let y = 0; y < height; y += batch) {
        const start = this.at(plane, 0, y);
        const rows = Math.min(batch, height - y);
        to.set(data.subarray(y * packed, (y + rows - 1) * packed + width), start / size);
        if (size === 1) this.kernels.widenSamples(start, stride, packed, width, rows);
      }
      this.extend(plane);
    });
  }

  /** A copy of the visible samples. */
  toFrame(layout: PictureLayout): Frame {
    const frame = createFrame(layout);
    frame.planes.forEach(({ data, width, height }, plane) => {
      for (let y = 0; y < height; y++) {
        const start = this.at(plane, 0, y) >> 1;
        data.set(this.heap.u16.subarray(start, start + width), y * width);
      }
    });
    return frame;
  }

  /** Repeats the visible samples of a plane outwards, over all its memory or only `reach` samples, at least 8. */
  extend(plane: number, reach = 1 << 16): void {
    const { width, height, border, rows, stride } = this.planes[plane];
    const before = Math.min(border, reach);
    const right = Math.min((stride >> 1) - border, width + reach);
    this.kernels.extendRows(this.at(plane, 0, 0), stride, width, height, before, right - width);
    const first = this.at(plane, -before, 0);
    const last = first + (height - 1) * stride;
    const below = Math.min(rows - border - height, reach);
    const length = (before + right + 3) & ~3;
    this.kernels.copyBlock(first - before * stride, stride, first, 0, length, before);
    this.kernels.copyBlock(last + stride, stride, last, 0, length, below);
  }
}
