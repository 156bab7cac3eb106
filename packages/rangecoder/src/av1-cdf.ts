/**
 * Moves an AV1 distribution towards the symbol just coded. The distribution of `count` symbols starts at `cdfs[at]`, as
 * the specification lays it out: rising cumulative counts that end in 32768, then a count of its uses.
 */
export function adaptAv1Cdf(cdfs: Uint16Array, at: number, count: number, symbol: number): void {
  const uses = cdfs[at + count];
  const rate = 4 + (uses >> 4) + (count > 3 ? 1 : 0);
  let i = at;
  for (; i < at + symbol; i++) cdfs[i] -= cdfs[i] >> rate;
  for (; i < at + count - 1; i++) cdfs[i] += (32768 - cdfs[i]) >> rate;
  if (uses < 32) cdfs[at + count] = uses + 1;
}

/** Where the part of `range` that lies above a cumulative count begins, with `later` symbols in it. */
export function edge(range: number, cumulative: number, later: number): number {
  return (((range >> 8) * ((32768 - cumulative) >> 6)) >> 1) + 4 * later;
}
