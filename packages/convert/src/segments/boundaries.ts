// A segment starts with a key frame, which costs nothing where an encoder would have put one anyway: at a scene cut, or
// a key interval after the last key frame.

/** A cut changes the cells by at least this many levels of 255, and by this many times as much as the frames around it. */
const LEAST_CHANGE = 8;
const SUDDENNESS = 3;

/**
 * The frames at which segments start. `changes` has each frame's difference from the one before, and a segment has at
 * least `shortest` frames, except for the last.
 */
export function segmentStarts(times: number[], changes: number[], keyInterval: number, shortest: number): number[] {
  const starts = [0];
  for (let i = 1, lastKey = 0; i < times.length; i++) {
    const isCut = changes[i] > Math.max(LEAST_CHANGE, SUDDENNESS * changes[i - 1], SUDDENNESS * (changes[i + 1] ?? 0));
    if (!isCut && i - lastKey < keyInterval) continue;
    lastKey = i;
    // A segment is found by its time, so that must be its own.
    if (i - starts[starts.length - 1] >= shortest && times[i] > Math.max(0, times[i - 1])) starts.push(i);
  }
  return starts;
}
