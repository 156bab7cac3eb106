import { createFrame, planeSizes, type Frame, type Heap, type PictureLayout } from '@x/core';
import type { PictureKernels } from '../picture-kernels';
import type { Workspace } from '../workspace';

/** How one plane lies in a picture. Sizes count samples; `stride` and `origin` count bytes. */
export interface PlaneGeometry {
  width: number;
  height: number;
  /** The log2 of the subsampling. */
  shift: number;
  border: number;
  /** Rows in memory, borders included. */
  rows: number;
  stride: number;
  /** From the start of the picture to its first visible sample. */
  origin: number;
}

/** The memory layout that all pictures of an encoder share: 16-bit samples, whole superblocks, and a border. */
export class Geometry {
  readonly layout: PictureLayout;
  readonly planes: PlaneGeometry[];
  /** The bytes of one picture. */
  readonly size: number;

  constructor(layout: PictureLayout, lumaBorder: number) {
    this.layout = layout;
    let size = 0;
    this.planes = planeSizes(layout).map(({ width, height }, plane) => {
      const shift = plane && layout.format === 'I420' ? 1 : 0;
      const border = lumaBorder >> shift;
      const stride = 2 * ((((layout.width + 63) & ~63) >> shift) + 2 * border);
      const rows = (((layout.height + 63) & ~63) >> shift) + 2 * border;
      const origin = size + border * (stride + 2);
      size += rows * stride;
      return { width, height, shift, border, rows, stride, origin };
    });
    this.size = size;
  }
}

/** A picture in the heap. */
export class Picture {
  readonly address: number;
  readonly planes: PlaneGeometry[];
  private readonly geometry: Geometry;
  private readonly heap: Heap;
  private readonly kernels: PictureKernels;

  constructor({ heap, kernels }: Workspace, geometry: Geometry, address = heap.alloc(geometry.size)) {
    this.kernels = kernels;
    this.heap = heap;
    this.geometry = geometry;
    this.planes = geometry.planes;
    this.address = address;
  }

  /** The address of a sample. */
  at(plane: number, x: number, y: number): number {
    const { origin, stride } = this.planes[plane];
    return this.address + origin + y * stride + 2 * x;
  }

  /** A view of all its memory. */
  get bytes(): Uint8Array {
    return this.heap.u8.subarray(this.address, this.address + this.geometry.size);
  }

  /** Makes one plane a copy of that of `other`. */
  copyPlane(other: Picture, plane: number): void {
    const { border, rows, stride } = this.planes[plane];
    const start = other.at(plane, -border, -border);
    this.heap.u8.copyWithin(this.at(plane, -border, -border), start, start + rows * stride);
  }

  /** Takes the samples of a frame, and extends them. */
  load(frame: Frame): void {
    this.planes.forEach(({ width, height, stride }, plane) => {
      const from = frame.planes[plane];
      const start = this.at(plane, 0, 0);
      // Copying between arrays of one type is much quicker than letting `set` convert.
      const size = from.data.BYTES_PER_ELEMENT;
      const to = size === 1 ? this.heap.u8 : this.heap.u16;
      for (let y = 0; y < height; y++)
        to.set(from.data.subarray(y * from.stride, y * from.stride + width), (start + y * stride) / size);
      if (size === 1) this.kernels.widenSamples(start, stride, width, height);
      this.extend(plane);
    });
  }

  /** A copy of the visible samples. */
  toFrame(): Frame {
    const frame = createFrame(this.geometry.layout);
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
