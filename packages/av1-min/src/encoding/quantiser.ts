import { clamp } from '@x/presets/portable/math';
import { AC_Q_DIFFERENCES, DC_Q_DIFFERENCES } from '../syntax/tables/quantisers';
import { remember } from './remember';

const accumulated = /* @__PURE__ */ new Map<number[], number[]>();

function accumulate(differences: number[]): number[] {
  let sum = 0;
  return differences.map((difference) => (sum += difference));
}

function stepsOf(tables: number[][], bitDepth: number): number[] {
  const differences = tables[bitDepth > 8 ? 1 : 0];
  return remember(accumulated, differences, () => accumulate(differences));
}

/** dc_q(): the step of a DC coefficient, in eighths of the orthonormal scale. */
export function dcStep(qIndex: number, bitDepth = 8): number {
  return stepsOf(DC_Q_DIFFERENCES, bitDepth)[clamp(qIndex, 0, 255)];
}

/** ac_q(): the step of the other coefficients. */
export function acStep(qIndex: number, bitDepth = 8): number {
  return stepsOf(AC_Q_DIFFERENCES, bitDepth)[clamp(qIndex, 0, 255)];
}

/** The lossy quantiser index whose 8-bit AC step is nearest to `step`. */
export function qIndexOf(step: number): number {
  const steps = stepsOf(AC_Q_DIFFERENCES, 8);
  let qIndex = 1;
  for (let jump = 128; jump > 0; jump >>= 1) {
    const next = qIndex + jump;
    if (next <= 255 && steps[next - 1] * steps[next] < step * step) qIndex = next;
  }
  return qIndex;
}

/** The squared error that one bit is worth, at a quantiser index. */
export function lambdaOf(qIndex: number, bitDepth: number): number {
  // Without loss it only weighs the rate of modes against a SATD.
  if (qIndex === 0) return 2;
  return 0.08 * (acStep(qIndex, bitDepth) / 8) ** 2;
}
