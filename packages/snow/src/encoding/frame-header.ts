import { maxLevels } from '../syntax/geometry';
import { USUAL_TAPS } from '../plain/lattice';
import { LOSSLESS, type Header } from '../syntax/header';
import { QLOG_RANGE, type Settings } from './settings';

const LEVELS = 5;

/** The `qlog` at which the band weights below give an orthonormal step of 1. */
const UNIT_QLOG = 178;

/** For each wavelet, the offsets from `qlog` that make a step cost the same error in every band, finest level first. */
const WEIGHTS = [
  { low: [46, 11, -21, -53, -85], sides: [67, 35, 0, -32, -64], corner: [88, 58, 23, -10, -43] },
  { low: [59, 31, 0, -31, -63], sides: [76, 56, 28, -2, -33], corner: [93, 81, 56, 26, -4] },
];

/** The `qlog` for log2 of a step. */
export function qlogOfStep(step: number): number {
  return Math.min(Math.max(Math.round(UNIT_QLOG + 32 * step), QLOG_RANGE[0]), QLOG_RANGE[1]);
}

/** log2 of the step of a `qlog`. */
export function stepOfQlog(qlog: number): number {
  return (qlog - UNIT_QLOG) / 32;
}

function quantTable(wavelet: number, levels: number, qlog: number): number[] {
  const { low, sides, corner } = WEIGHTS[wavelet];
  const table = [low[levels - 1]];
  for (let k = levels - 1; k >= 0; k--) table.push(sides[k], corner[k]);
  // No step is finer than two canvas units, which keeps magnitudes small.
  return table.map((entry) => (qlog === LOSSLESS ? 0 : Math.max(entry, QLOG_RANGE[0] - qlog)));
}

/** The header of a frame. */
export function frameHeader(settings: Settings, key: boolean, qlog: number, depth: number): Header {
  const { width, height, format, wavelet } = settings;
  const levels = Math.min(maxLevels(width, height, format), LEVELS);
  const planeTypes = format === 'I400' ? [0] : [0, 1];
  return {
    key,
    alwaysReset: false,
    format,
    levels,
    maxReferences: settings.references,
    quantTables: planeTypes.map(() => quantTable(wavelet, levels, qlog)),
    filters: planeTypes.map(() => ({ diagonal: true, taps: USUAL_TAPS })),
    wavelet,
    qlog,
    mvScale: settings.quarterSample ? 2 : 4,
    qbias: 0,
    depth,
  };
}
