import type { Heap } from '@x/core/kit';

/** Work on whole blocks. Luma is 16 samples wide. Chroma is 8 of U, and 8 of V half a stride on. */
export interface BlockKernels {
  copyLuma(to: number, from: number, stride: number, height: number): void;
  copyChroma(to: number, from: number, stride: number, height: number): void;
  /** Mixes a macroblock's two predictions (format.md, 9.4). The weights add up to 16384, or to one less. */
  mixLuma(to: number, f: number, g: number, stride: number, fWeight: number, gWeight: number): void;
  mixChroma(to: number, f: number, g: number, stride: number, fWeight: number, gWeight: number): void;
  /** Repeats the first and last sample of each line for `border` samples, a multiple of 16. */
  extendLines(at: number, stride: number, width: number, height: number, border: number): void;
  /**
   * Four bits for the quarters whose left side is torn (10.1), and above them four for the top sides. It takes the addresses
   * of the stored vectors of a macroblock and of the one above.
   */
  findTears(stored: number, above: number): number;
}

export function blockKernels({ u8, i16 }: Heap): BlockKernels {
  function copy(to: number, from: number, stride: number, width: number, height: number): void {
    for (let line = 0; line < height * stride; line += stride) {
      for (let at = line; at < line + width; at++) u8[to + at] = u8[from + at];
    }
  }

  function mix(
    to: number,
    f: number,
    g: number,
    stride: number,
    width: number,
    fWeight: number,
    gWeight: number,
  ): void {
    for (let line = 0; line < 16 * stride; line += stride) {
      for (let at = line; at < line + width; at++) {
        u8[to + at] = (((fWeight * u8[f + at]) >> 9) + ((gWeight * u8[g + at]) >> 9) + 16) >> 5;
      }
    }
  }

  const isTorn = (a: number, b: number): number =>
    Number(Math.abs(i16[a >> 1] - i16[b >> 1]) > 3 || Math.abs(i16[(a >> 1) + 1] - i16[(b >> 1) + 1]) > 3);

  // Lines of U and V take turns, so chroma is like one plane with half the stride.
  return {
    copyLuma: (to, from, stride, height) => copy(to, from, stride, 16, height),
    copyChroma: (to, from, stride, height) => copy(to, from, stride >> 1, 8, 2 * height),
    mixLuma: (to, f, g, stride, fWeight, gWeight) => mix(to, f, g, stride, 16, fWeight, gWeight),
    mixChroma: (to, f, g, stride, fWeight, gWeight) => mix(to, f, g, stride >> 1, 8, fWeight, gWeight),

    extendLines(at, stride, width, height, border) {
      for (; height > 0; height--, at += stride) {
        u8.fill(u8[at], at - border, at);
        u8.fill(u8[at + width - 1], at + width, at + width + border);
      }
    },

    findTears(stored, above) {
      let torn = 0;
      for (let quarter = 0, at = stored; quarter < 4; quarter++, at += 4) {
        torn |= isTorn(at, quarter & 1 ? at - 4 : at - 12) << quarter;
        torn |= isTorn(at, quarter & 2 ? at - 8 : above + 8 + 4 * quarter) << (4 + quarter);
      }
      return torn;
    },
  };
}
