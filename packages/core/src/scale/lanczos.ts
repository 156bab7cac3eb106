const LOBES = 3;
const ONE = 1 << 14;

/** One direction of a scaling: for each output sample, `taps` weights and the input sample that the first applies to. */
export interface Filter {
  taps: number;
  firsts: Int32Array;
  weights: Int16Array;
}

function lanczos(distance: number): number {
  const angle = Math.PI * distance;
  if (Math.abs(distance) >= LOBES) return 0;
  return angle === 0 ? 1 : (LOBES * Math.sin(angle) * Math.sin(angle / LOBES)) / (angle * angle);
}

/**
 * The filter from `from` samples to `to`, widened when shrinking. A sample lies `phase` of the way through the stretch
 * that it covers, and an output sample covers `ratio` input samples. Beyond the edge, the last sample repeats.
 */
export function lanczosFilter(from: number, to: number, ratio: number, phase: number): Filter {
  const width = Math.max(1, ratio);
  const reach = LOBES * width;
  const taps = 4 * Math.ceil(Math.min(from, Math.ceil(2 * reach)) / 4);
  // The kernels make four samples at a time.
  const count = 4 * Math.ceil(to / 4);
  const filter = { taps, firsts: new Int32Array(count), weights: new Int16Array(count * taps) };
  const exact = new Float64Array(taps);
  for (let i = 0; i < to; i++) {
    const centre = (i + phase) * ratio - phase;
    const start = Math.floor(centre - reach) + 1;
    const inside = (at: number): number => Math.max(0, Math.min(from - 1, at));
    const first = (filter.firsts[i] = inside(start));
    exact.fill(0);
    for (let at = start; at < start + Math.ceil(2 * reach); at++)
      exact[inside(at) - first] += lanczos((at - centre) / width);
    // Rounding the running sum makes the weights add up to one exactly, so a flat picture stays flat.
    const scale = ONE / exact.reduce((sum, weight) => sum + weight);
    for (let k = 0, sum = 0, given = 0; k < taps; k++)
      given += filter.weights[i * taps + k] = Math.round((sum += exact[k] * scale)) - given;
  }
  return filter;
}
