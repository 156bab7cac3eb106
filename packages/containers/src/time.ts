import type { Packet, Rational } from '@x/core';

/** What a muxer writes when the video has no frame rate. */
export const DEFAULT_FRAME_RATE: Rational = { numerator: 25, denominator: 1 };

/** The ratio in its lowest terms, or undefined unless both parts are positive whole numbers. */
export function ratio(numerator: number, denominator: number): Rational | undefined {
  if (![numerator, denominator].every((part) => Number.isSafeInteger(part) && part > 0)) return undefined;
  let [a, b] = [numerator, denominator];
  while (b > 0) [a, b] = [b, a % b];
  return { numerator: numerator / a, denominator: denominator / a };
}

/** The usual rate that a measured or rounded one stands for: 29.97 is 30000/1001. `tolerance` is relative. */
export function nearestFrameRate(perSecond: number, tolerance = 2e-5): Rational | undefined {
  const candidates = [
    ratio(Math.round(perSecond), 1),
    ratio(1000 * Math.round(perSecond * 1.001), 1001),
    ratio(1, Math.round(1 / perSecond)),
    ratio(Math.round(perSecond * 2), 2),
  ];
  const usual = candidates.find(
    (rate) => rate && Math.abs(rate.numerator / rate.denominator / perSecond - 1) <= tolerance,
  );
  return usual ?? ratio(Math.round(perSecond * 1000), 1000);
}

/** The time of frame `index`, in microseconds. */
export function frameTime(index: number, rate: Rational = DEFAULT_FRAME_RATE): number {
  return Math.round((index * rate.denominator * 1e6) / rate.numerator);
}

/** The frame nearest to a time in microseconds. */
export function frameIndex(time: number, rate: Rational = DEFAULT_FRAME_RATE): number {
  return Math.round((time * rate.numerator) / (rate.denominator * 1e6));
}

/** The last frame that starts at or before a time in microseconds. */
export function frameAt(time: number, rate: Rational = DEFAULT_FRAME_RATE): number {
  return Math.max(0, Math.floor(((time + 0.5) * rate.numerator) / (rate.denominator * 1e6)));
}

/** The timestamp and duration of frame `index` at a constant rate. */
export function frameTiming(index: number, rate?: Rational): Pick<Packet, 'timestamp' | 'duration'> {
  const timestamp = frameTime(index, rate);
  return { timestamp, duration: frameTime(index + 1, rate) - timestamp };
}
