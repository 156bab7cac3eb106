// The two conversions that whole videos go through, 8-bit 4:2:0 to RGBA and back, have kernels.
import type { Frame } from '../frame';
import binary from '../generated/color';
import { Heap } from '../heap';
import type { Plane } from '../plane';
import type { Affine } from './matrix';
import { plainColor, type ColorKernels } from './plain';

const ROW_COUNT = 8;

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
    const heap = (this.heap = new Heap(ROW_COUNT * (4 * width + 128) + 64, simd));
    this.kernels = heap.load(binary, plainColor);
    this.matrix = heap.array(Int32Array, 12);
    this.addresses = Array.from({ length: ROW_COUNT }, () => heap.alloc(4 * width + 112) + 16);
  }

  /** `scale` gives the unit of each row's weights. */
  setMatrix(transform: Affine, scale: (row: number) => number): number {
    const fixed = transform.flatMap((row, i) =>
      row.map((weight, j) => (j < 3 ? weight * scale(i) : 65536 * (weight + 0.5))),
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
  const [luma, out, cbLine, crLine, ...chroma] = rows.addresses;
  const matrix = rows.setMatrix(transform, () => 4096);
  const { chromaSiting = 'center' } = colorSpace;
  const { width: chromaWidth, height: chromaHeight } = planes[1];
  for (let y = 0, loaded = 0; y < height; y++) {
    const near = y >> 1;
    const far = Math.max(0, Math.min(chromaHeight - 1, near + 2 * (y & 1) - 1));
    // The last two rows of each chroma plane are kept, by their parity.
    for (; loaded <= Math.max(near, far); loaded++) {
      rows.load(planes[1], loaded, chromaWidth, chroma[loaded & 1]);
      rows.load(planes[2], loaded, chromaWidth, chroma[2 + (loaded & 1)]);
    }
    const farShare = chromaSiting === 'topleft' ? 2 * (y & 1) : 1;
    rows.kernels.mixRows(chroma[near & 1], chroma[far & 1], farShare, chromaWidth, cbLine);
    rows.kernels.mixRows(chroma[2 + (near & 1)], chroma[2 + (far & 1)], farShare, chromaWidth, crLine);
    rows.load(planes[0], y, width, luma);
    rows.kernels.rgbaRow(luma, cbLine, crLine, +(chromaSiting !== 'center'), roundUp(width), matrix, out);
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
