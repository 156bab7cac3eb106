// A segment starts with a key frame, which costs nothing where an encoder would have put one anyway: at a scene cut, or
// a key interval after the last key frame.
import type { Frame } from '@x/core';

/** A thumbnail has this many cells each way, and each cell is the mean of this many samples each way. */
const CELLS = 16;
const SAMPLES = 6;
/** A cut changes the cells by at least this many levels of 255, and by this many times as much as the frames around it. */
const LEAST_CHANGE = 8;
const SUDDENNESS = 3;

/** A frame's brightness on a coarse grid. */
export function thumbnail({ format, bitDepth, planes: [{ data, width, height, stride }] }: Frame): Float32Array {
  const cells = new Float32Array(CELLS * CELLS);
  const points = CELLS * SAMPLES;
  const weight = 2 ** (8 - bitDepth) / (SAMPLES * SAMPLES);
  // Of RGBA, green.
  const [step, channel] = format === 'RGBA' ? [4, 1] : [1, 0];
  for (let y = 0; y < points; y++) {
    const row = stride * Math.floor(((y + 0.5) * height) / points) + channel;
    const firstCell = CELLS * Math.floor(y / SAMPLES);
    for (let x = 0; x < points; x++)
      cells[firstCell + Math.floor(x / SAMPLES)] +=
        weight * data[row + step * Math.floor(((x + 0.5) * width) / points)];
  }
  return cells;
}

export function change(before: Float32Array, after: Float32Array): number {
  return after.reduce((sum, cell, i) => sum + Math.abs(cell - before[i]), 0) / after.length;
}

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
