// Under a bit rate, each segment has a rate control of its own. One for the whole would carry what easy scenes leave over
// to hard ones, so here the bits are shared out beforehand.

/** Rate control spends bits less well while it learns and near an end, which in so many frames costs up to about 2%. */
export const SHORTEST_STEERED = 240;
/** Even black frames take some bits. */
const LEAST_DIFFICULTY = 0.3;
/** Difficulty is only a guess, so shares follow it with this power. */
const TRUST = 0.7;
/** No segment gets more than this many times the bit rate, even if bits are then left over. */
const MOST_SHARE = 1.5;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
/** What encoders accept. */
const withinRange = (bitrate: number): number => Math.min(Math.max(bitrate, 1), 1e11);

/** Rate control saves up little, so a segment needs the rate of its hard frames, however many easy ones it has. */
function need(difficulties: number[]): number {
  const lifted = difficulties.map((difficulty) => difficulty + LEAST_DIFFICULTY);
  return (sum(lifted.map((difficulty) => difficulty ** 2)) / sum(lifted)) ** TRUST;
}

/** Each segment's bit rate, from the difficulties of its frames. Their mean over all frames is at most `bitrate`. */
export function segmentRates(bitrate: number, segments: number[][]): { bitrate: number; levelBitrate: number }[] {
  const needs = segments.map(need);
  const mean = sum(segments.map(({ length }, i) => length * needs[i])) / sum(segments.map(({ length }) => length));
  const rates = needs.map((each) => withinRange(bitrate * Math.min(each / mean, MOST_SHARE)));
  // A track has one sequence header, so all segments state the level of the highest.
  const levelBitrate = rates.reduce((a, b) => Math.max(a, b));
  return rates.map((rate) => ({ bitrate: rate, levelBitrate }));
}
