/** One encoding of a clip or picture. */
export interface Point {
  bytes: number;
  psnr: number;
  /** CPU time. */
  seconds: number;
}

/** The slope at an end of a monotone cubic, from the two intervals next to it. */
function endSlope(h0: number, h1: number, d0: number, d1: number): number {
  const slope = ((2 * h0 + h1) * d0 - h0 * d1) / (h0 + h1);
  if (slope * d0 <= 0) return 0;
  return d0 * d1 < 0 && Math.abs(slope) > 3 * Math.abs(d0) ? 3 * d0 : slope;
}

/** Log bytes as a function of PSNR, through a monotone cubic (PCHIP). */
function logBytes(points: Omit<Point, 'seconds'>[]): (psnr: number) => number {
  const sorted = points.toSorted((a, b) => a.psnr - b.psnr);
  const [x, y] = [sorted.map(({ psnr }) => psnr), sorted.map(({ bytes }) => Math.log(bytes))];
  const h = x.slice(1).map((value, i) => value - x[i]);
  const d = h.map((width, i) => (y[i + 1] - y[i]) / width);
  const last = h.length - 1;
  const slopes = x.map((_, i) => {
    if (i === 0) return endSlope(h[0], h[1], d[0], d[1]);
    if (i > last) return endSlope(h[last], h[last - 1], d[last], d[last - 1]);
    const [w0, w1] = [2 * h[i] + h[i - 1], h[i] + 2 * h[i - 1]];
    return d[i - 1] * d[i] > 0 ? (w0 + w1) / (w0 / d[i - 1] + w1 / d[i]) : 0;
  });
  return (psnr) => {
    const i = Math.min(
      last,
      Math.max(
        0,
        x.findLastIndex((value) => value <= psnr),
      ),
    );
    const t = (psnr - x[i]) / h[i];
    return (
      (1 - t) ** 2 * ((1 + 2 * t) * y[i] + t * h[i] * slopes[i]) +
      t ** 2 * ((3 - 2 * t) * y[i + 1] + (t - 1) * h[i] * slopes[i + 1])
    );
  };
}

/** How many more bytes `test` takes than `anchor` at equal PSNR, as a fraction, over the range that both cover, or its part `within` two bounds. */
export function bdRate(
  anchor: Omit<Point, 'seconds'>[],
  test: Omit<Point, 'seconds'>[],
  within: readonly number[] = [-Infinity, Infinity],
): number {
  const ranges = [anchor, test].map((points) => points.map(({ psnr }) => psnr));
  const low = Math.max(within[0], ...ranges.map((range) => Math.min(...range)));
  const high = Math.min(within[1], ...ranges.map((range) => Math.max(...range)));
  if (!(high > low && high < Infinity)) return NaN;
  const [from, to] = [logBytes(anchor), logBytes(test)];
  const steps = Array.from({ length: 1000 }, (_, i) => low + ((i + 0.5) * (high - low)) / 1000);
  return Math.exp(steps.reduce((sum, psnr) => sum + to(psnr) - from(psnr), 0) / steps.length) - 1;
}
