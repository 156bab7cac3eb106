import { writeNonSymmetric } from './tiles';

/** The least value of each of the three coded taps, from the outside in. */
export const WIENER_MIN = [-5, -23, -17];
/** The greatest value of each coded tap. */
export const WIENER_MAX = [10, 8, 46];
/** What the first filter of a tile is coded against: the vertical taps, then the horizontal ones. */
export const WIENER_START = [3, -7, 15, 3, -7, 15];

/** Takes bits at even odds. */
interface Literals {
  literal(value: number, bits: number): void;
}

function writeSubexponential(sink: Literals, value: number, range: number, k: number): void {
  for (let i = 0, start = 0; ; i++) {
    const bits = i ? k + i - 1 : k;
    if (range <= start + (3 << bits))
      return writeNonSymmetric((v, n) => sink.literal(v, n), value - start, range - start);
    const more = value >= start + (1 << bits);
    sink.literal(Number(more), 1);
    if (!more) return sink.literal(value - start, bits);
    start += 1 << bits;
  }
}

function recenter(reference: number, value: number): number {
  return value > 2 * reference ? value : value >= reference ? 2 * (value - reference) : 2 * (reference - value) - 1;
}

/** The six taps of a restoration unit, against those of the one before. Chroma has no outer taps. */
export function writeWienerTaps(sink: Literals, taps: number[], previous: number[], plane: number): void {
  taps.forEach((tap, i) => {
    const j = i % 3;
    if (plane && j === 0) return;
    const top = WIENER_MAX[j] - WIENER_MIN[j];
    const value = tap - WIENER_MIN[j];
    const reference = previous[i] - WIENER_MIN[j];
    const code = 2 * reference <= top + 1 ? recenter(reference, value) : recenter(top - reference, top - value);
    writeSubexponential(sink, code, top + 1, j + 1);
  });
}
