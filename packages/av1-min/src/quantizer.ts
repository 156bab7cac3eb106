import { clamp } from './math';
import { AC_Q_DIFFERENCES, DC_Q_DIFFERENCES } from './tables/quantizers';

const steps: number[][] = [];

function stepOf(differences: number[][], table: number, qIndex: number, bitDepth: number): number {
  const deep = Number(bitDepth > 8);
  let sum = 0;
  return (steps[2 * table + deep] ??= differences[deep].map((difference) => (sum += difference)))[
    clamp(qIndex, 0, 255)
  ];
}

/** dc_q(): the step of a DC coefficient, in eighths of the orthonormal scale. */
export function dcStep(qIndex: number, bitDepth = 8): number {
  return stepOf(DC_Q_DIFFERENCES, 0, qIndex, bitDepth);
}

/** ac_q(): the step of the other coefficients. */
export function acStep(qIndex: number, bitDepth = 8): number {
  return stepOf(AC_Q_DIFFERENCES, 1, qIndex, bitDepth);
}

/** The lossy quantiser index whose 8-bit AC step is nearest to `step`. */
export function qIndexOf(step: number): number {
  let qIndex = 1;
  while (qIndex < 255 && acStep(qIndex) * acStep(qIndex + 1) < step * step) qIndex++;
  return qIndex;
}
