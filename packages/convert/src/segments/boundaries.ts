// A segment starts with a key frame, which costs nothing where an encoder would have put one anyway: at a scene cut, or
// a key interval after the last key frame.
import type { Frame, Plane } from '@x/core';

/** A thumbnail has this many cells each way, and each cell is the mean of this many samples each way. */
const CELLS = 16;
const SAMPLES = 6;
/** A cut changes the cells by at least this many levels of 255, and by this many times as much as the frames around it. */
const LEAST_CHANGE = 8;
const SUDDENNESS = 3;

/** Where the samples lie along a side of `length`, whose neighbours are `step` apart. */
function spread(length: number, step: number): Int32Array {
  const places = new Int32Array(CELLS * SAMPLES);
  for (let i = 0; i < places.length; i++) places[i] = step * Math.floor(((i + 0.5) * length) / places.length);
  return places;
}

function addRow(sums: Float32Array, data: Plane['data'], row: number, columns: Int32Array): void {
  for (let x = 0; x < columns.length; x++) sums[(x / SAMPLES) | 0] += data[row + columns[x]];
}

/** A frame's brightness on a coarse grid. */
export function thumbnail({ format, bitDepth, planes: [{ data, width, height, stride }] }: Frame): Float32Array {
  const sums = new Float32Array(CELLS * CELLS);
  // Of RGBA, green.
  const [step, channel] = format === 'RGBA' ? [4, 1] : [1, 0];
  const columns = spread(width, step);
  spread(height, stride).forEach((row, y) =>
    addRow(sums.subarray(CELLS * Math.floor(y / SAMPLES)), data, row + channel, columns),
  );
  const weight = 2 ** (8 - bitDepth) / (SAMPLES * SAMPLES);
  return sums.map((sum) => weight * sum);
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
