// The nine predictions of a 4x4 block (format.md, 7.1), as data. Each sample is (the sum of eight neighbours + 4) >> 3,
// where a neighbour may count several times.
import { Mode } from '../portable/layout';

/** The place of a neighbour in the border: A[0..7], then L[0..7]. C takes the place of L[7], as no mode needs both. */
type Border = (i: number) => number;

const CORNER = 15;
const A: Border = (i) => (i < 0 ? CORNER : Math.min(i, 7));
const L: Border = (i) => (i < 0 ? CORNER : 8 + Math.min(i, 7));
const E: Border = (i) => (i > 0 ? A(i - 1) : L(-1 - i));
const mirroredE: Border = (i) => E(-i);

// Each of these has four terms.
const two = (X: Border, i: number): number[] => [X(i), X(i), X(i + 1), X(i + 1)];
const three = (X: Border, i: number): number[] => [X(i - 1), X(i), X(i), X(i + 1)];
const four = (X: Border): number[] => [0, 1, 2, 3].map(X);

function steepRight(X: Border, x: number, y: number): number[] {
  const z = 2 * x - y;
  return z < -1 ? three(X, z + 1) : (z & 1 ? three : two)(X, x - (y >> 1));
}

function steepLeft(x: number, y: number): number[] {
  const above = y & 1 ? three(A, x + (y >> 1) + 1) : two(A, x + (y >> 1));
  return x === 0 && y < 2 ? [...above, ...three(L, 2 + y)] : above;
}

function shallowUp(z: number): number[] {
  if (z === 5) return [...three(A, 7), L(2), L(3), L(3), L(3)];
  const left = z & 1 ? three(L, (z + 1) >> 1) : two(L, z >> 1);
  return z < 5 ? [...three(A, z + 2), ...left] : z === 6 ? [...two(A, 6), ...left] : left;
}

/** By `Mode`. A list of terms is repeated until it has eight. */
const PREDICTIONS: ((x: number, y: number) => number[])[] = [
  () => [...four(A), ...four(L)],
  (x) => [A(x)],
  (_, y) => [L(y)],
  (x, y) => three(E, x - y),
  (x, y) => (x + y === 6 ? [...two(A, 6), ...two(L, 6)] : [...three(A, x + y + 1), ...three(L, x + y + 1)]),
  (x, y) => steepRight(E, x, y),
  steepLeft,
  (x, y) => shallowUp(x + 2 * y),
  (x, y) => steepRight(mirroredE, y, x),
  () => four(A),
  () => four(L),
];

/** For each `Mode` up to `Grey`, four pairs of terms; for each pair, the 16 samples; for each sample, the two places. */
export function intraTaps(): Uint8Array {
  const taps = new Uint8Array(128 * Mode.Grey);
  PREDICTIONS.forEach((predict, mode) => {
    for (let sample = 0; sample < 16; sample++) {
      const terms = predict(sample & 3, sample >> 2);
      for (let i = 0; i < 8; i++) taps[128 * mode + 32 * (i >> 1) + 2 * sample + (i & 1)] = terms[i % terms.length];
    }
  });
  return taps;
}
