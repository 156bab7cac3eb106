import type { FrameBuffer } from '../picture';
import { remember } from '../remember';
import type { Cdef } from './cdef';

/**
 * Strengths (4 times the primary one, plus the secondary one) in the order in which they are worth trying, for fine,
 * middling and coarse quantisers.
 */
const LUMA_ORDERS = [
  [0, 5, 10, 4, 1, 18, 8, 2, 9, 16, 6, 13],
  [0, 10, 18, 5, 30, 4, 2, 9, 16, 6, 19, 1],
  [0, 18, 30, 10, 6, 47, 16, 2, 5, 28, 19, 9],
];
const CHROMA_ORDERS = [
  [0, 4, 9, 1, 8, 5],
  [0, 4, 9, 16, 8, 1],
  [0, 9, 16, 4, 28, 1],
];
/** Errors are measured on a sample, which flatters a wide choice, so an index counts for more than its bits. */
const INDEX_PENALTY = 1.5;

function gradeOf(qIndex: number): number {
  return qIndex < 80 ? 0 : qIndex < 140 ? 1 : 2;
}

/** Four pairs of strengths that usually suit a quantiser. */
export function guessCdefStrengths(qIndex: number): number[][] {
  const grade = gradeOf(qIndex);
  return [0, 1, 2, 1].map((chroma, i) => [LUMA_ORDERS[grade][i], CHROMA_ORDERS[grade][chroma]]);
}

/** The frame's pairs of luma and chroma strengths, and which one each superblock uses. */
export interface CdefChoice {
  strengths: number[][];
  indices: number[];
}

/** A pair of strengths, with the error that it leaves in each superblock. */
interface Option {
  pair: number[];
  errors: Float64Array;
}

function measurePairs(cdef: Cdef, source: FrameBuffer, pairs: number[][], weights: number[]): Option[] {
  const known = new Map<number, Float64Array>();
  const errorsOf = (chroma: number, strength: number): Float64Array =>
    remember(known, 2 * strength + chroma, () => cdef.measure(source, chroma > 0, strength, weights));
  return pairs.map((pair) => {
    const chroma = errorsOf(1, pair[1]);
    return { pair, errors: errorsOf(0, pair[0]).map((error, i) => error + chroma[i]) };
  });
}

function assign(options: Option[]): CdefChoice {
  const indices: number[] = [];
  for (let i = 0; i < options[0].errors.length; i++) {
    let best = 0;
    for (let each = 1; each < options.length; each++)
      if (options[each].errors[i] < options[best].errors[i]) best = each;
    indices.push(best);
  }
  return { strengths: options.map((option) => option.pair), indices };
}

function lower(least: Float64Array, errors: Float64Array): void {
  for (let i = 0; i < least.length; i++) least[i] = Math.min(least[i], errors[i]);
}

function sumOfLesser(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.min(a[i], b[i]);
  return sum;
}

/** The option that adds most to the ones already `chosen`, and the total error with it. */
function bestAddition(options: Option[], chosen: Option[]): [Option, number] {
  const least = new Float64Array(options[0].errors.length).fill(Infinity);
  for (const { errors } of chosen) lower(least, errors);
  const totals = options.map(({ errors }) => sumOfLesser(errors, least));
  const total = Math.min(...totals);
  return [options[totals.indexOf(total)], total];
}

/** Gives each superblock the best of the given pairs. `weights` turn each one's squared error into bits. */
export function assignCdef(cdef: Cdef, source: FrameBuffer, pairs: number[][], weights: number[]): CdefChoice {
  return assign(measurePairs(cdef, source, pairs, weights));
}

/** Chooses the pairs too: greedily, from `trials` luma strengths and half as many for chroma. */
export function searchCdef(
  cdef: Cdef,
  source: FrameBuffer,
  qIndex: number,
  trials: number,
  weights: number[],
): CdefChoice {
  const chroma = CHROMA_ORDERS[gradeOf(qIndex)].slice(0, source.planes.length > 1 ? (trials + 1) >> 1 : 1);
  const pairs = LUMA_ORDERS[gradeOf(qIndex)]
    .slice(0, trials)
    .flatMap((luma) => chroma.map((strength) => [luma, strength]));
  const options = measurePairs(cdef, source, pairs, weights);
  const signalled = cdef.lists.filter((list) => list.count).length;
  let best: Option[] = [];
  for (let bits = 0, bestCost = Infinity; bits <= 3; bits++) {
    const chosen = [...best];
    let error = 0;
    // Early picks were compromises, so each is made again once the others are known.
    for (let step = chosen.length; step < (bits ? 2 << bits : 1); step++) {
      if (chosen.length === 1 << bits) chosen.shift();
      const [option, total] = bestAddition(options, chosen);
      chosen.push(option);
      error = total;
    }
    const cost = error + INDEX_PENALTY * bits * signalled + (12 << bits);
    if (cost >= bestCost) break;
    [best, bestCost] = [chosen, cost];
  }
  return assign(best);
}
