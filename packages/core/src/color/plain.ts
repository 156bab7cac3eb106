import type { Heap } from '../heap';

/** Counts are multiples of 8. A matrix is three rows of three weights and an offset, with 16 fraction bits in the result. */
export interface ColorKernels {
  /** Mixes two chroma rows into words that hold quarters, and repeats the edge on both sides. `count` may be any. */
  mixRows(near: number, far: number, farShare: number, count: number, line: number): void;
  /** The matrix is from sixteenths of Y, Cb and Cr, so its weights fit 16 bits. Red has no Cb in it, and blue no Cr. */
  rgbaRow(luma: number, cb: number, cr: number, cosited: number, count: number, matrix: number, out: number): void;
  lumaRow(rgba: number, count: number, matrix: number, out: number): void;
  /** The matrix's second and third rows apply to sums of 2x2 pixels. */
  chromaRow(upper: number, lower: number, count: number, matrix: number, cb: number, cr: number): void;
}

export function plainColor({ u8, i16, i32 }: Heap): ColorKernels {
  function component(matrix: number, row: number, a: number, b: number, c: number): number {
    const at = (matrix >> 2) + 4 * row;
    const value = (Math.imul(a, i32[at]) + Math.imul(b, i32[at + 1]) + Math.imul(c, i32[at + 2]) + i32[at + 3]) >> 16;
    return value < 0 ? 0 : value > 255 ? 255 : value;
  }

  function upsample(line: number, x: number, cosited: number): number {
    const near = (line >> 1) + (x >> 1);
    const farShare = cosited ? 2 * (x & 1) : 1;
    return (4 - farShare) * i16[near] + farShare * i16[near + 2 * (x & 1) - 1];
  }

  const quadSum = (upper: number, lower: number): number => u8[upper] + u8[upper + 4] + u8[lower] + u8[lower + 4];

  return {
    mixRows(near, far, farShare, count, line) {
      const at = line >> 1;
      for (let x = 0; x < ((count + 7) & ~7); x++) i16[at + x] = (4 - farShare) * u8[near + x] + farShare * u8[far + x];
      i16[at - 1] = i16[at];
      i16[at + count] = i16[at + count - 1];
    },
    rgbaRow(luma, cb, cr, cosited, count, matrix, out) {
      for (let x = 0; x < count; x++) {
        const u = upsample(cb, x, cosited);
        const v = upsample(cr, x, cosited);
        for (let row = 0; row < 3; row++) u8[out + 4 * x + row] = component(matrix, row, 16 * u8[luma + x], u, v);
        u8[out + 4 * x + 3] = 255;
      }
    },
    lumaRow(rgba, count, matrix, out) {
      for (let x = 0; x < count; x++, rgba += 4)
        u8[out + x] = component(matrix, 0, u8[rgba], u8[rgba + 1], u8[rgba + 2]);
    },
    chromaRow(upper, lower, count, matrix, cb, cr) {
      for (let x = 0; x < count; x++, upper += 8, lower += 8) {
        const red = quadSum(upper, lower);
        const green = quadSum(upper + 1, lower + 1);
        const blue = quadSum(upper + 2, lower + 2);
        u8[cb + x] = component(matrix, 1, red, green, blue);
        u8[cr + x] = component(matrix, 2, red, green, blue);
      }
    },
  };
}
