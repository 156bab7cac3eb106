// The two conversions that whole videos go through, 8-bit 4:2:0 to RGBA and back, have kernels.
import type { Frame } from '../frame';
import binary from '../generated/color';
import { Heap } from '../heap';
import type { Plane } from '../plane';
import type { Affine } from './matrix';
import { plainColor, type ColorKernels } from './plain';

/** A few rows of kernel memory. */
class Rows {
  readonly heap: Heap;
  readonly kernels: ColorKernels;
  readonly matrix: Int32Array;
  /** Each holds a row of RGBA, with room on both sides. */
  readonly addresses: number[];

  constructor(
    readonly width: number,
    simd: boolean,
  ) {
    const heap = (this.heap = new Heap(5 * (4 * width + 128) + 64, simd));
    this.kernels = heap.load(binary, plainColor);
    this.matrix = heap.array(Int32Array, 12);
    this.addresses = Array.from({ length: 5 }, () => heap.alloc(4 * width + 112) + 16);
  }

  /** `scale` gives the unit of each row's weights. */
  setMatrix(transform: Affine, scale: (row: number, column: number) => number): number {
    const fixed = transform.flatMap((row, i) =>
      row.map((weight, j) => (j < 3 ? weight * scale(i, j) : 65536 * (weight + 0.5))),
    );
    this.matrix.set(fixed.map(Math.round));
    return this.matrix.byteOffset;
  }

  load({ data, stride }: Plane, y: number, bytes: number, address: number): void {
    this.heap.u8.set(data.subarray(y * stride, y * stride + bytes), address);
  }

  store(address: number, { data, stride }: Plane, y: number): void {
    data.set(this.heap.u8.subarray(address, address + stride), y * stride);
  }
}

/** By path. They are kept between calls, since making a heap takes as long as converting a small frame. */
const spareRows: Rows[] = [];

function rowsFor(width: number, simd: boolean): Rows {
  if (!(spareRows[+simd]?.width >= width)) spareRows[+simd] = new Rows(width, simd);
  return spareRows[+simd];
}

const roundUp = (count: number): number => (count + 7) & ~7;

export function i420ToRgba(
  { planes, width, height, colorSpace }: Frame,
  to: Frame,
  transform: Affine,
  simd: boolean,
): void {
  const rows = rowsFor(width, simd);
  const [near, far, out, ...lines] = rows.addresses;
  const matrix = rows.setMatrix(transform, (_, column) => (column ? 4096 : 65536));
  const { chromaSiting = 'center' } = colorSpace;
  for (let y = 0; y < height; y++) {
    lines.forEach((line, i) => {
      const plane = planes[i + 1];
      rows.load(plane, y >> 1, plane.width, near);
      rows.load(plane, Math.max(0, Math.min(plane.height - 1, (y >> 1) + 2 * (y & 1) - 1)), plane.width, far);
      rows.kernels.mixRows(near, far, chromaSiting === 'topleft' ? 2 * (y & 1) : 1, plane.width, line);
    });
    rows.load(planes[0], y, width, near);
    rows.kernels.rgbaRow(near, lines[0], lines[1], +(chromaSiting !== 'center'), roundUp(width), matrix, out);
    rows.store(out, to.planes[0], y);
  }
}

export function rgbaToI420(
  { planes: [rgba], width, height }: Frame,
  { planes }: Frame,
  transform: Affine,
  simd: boolean,
): void {
  const rows = rowsFor(width, simd);
  const [upper, lower, first, second] = rows.addresses;
  const matrix = rows.setMatrix(transform, (row) => (row ? 16384 : 65536));
  for (let top = 0; top < height; top += 2) {
    [upper, lower].forEach((address, i) => {
      const y = Math.min(top + i, height - 1);
      rows.load(rgba, y, 4 * width, address);
      rows.heap.u8.copyWithin(address + 4 * width, address + 4 * width - 4, address + 4 * width);
      rows.kernels.lumaRow(address, roundUp(width), matrix, first);
      rows.store(first, planes[0], y);
    });
    rows.kernels.chromaRow(upper, lower, roundUp(planes[1].width), matrix, first, second);
    rows.store(first, planes[1], top >> 1);
    rows.store(second, planes[2], top >> 1);
  }
}
