// What a few samples of each frame tell: where scenes change, and roughly how hard each is to code.
import type { Frame, Plane } from '@x/core';

/** A thumbnail has this many cells each way, and each cell this many samples each way. */
const CELLS = 16;
const CELL_SIDE = 6;
const SIDE = CELLS * CELL_SIDE;
/** Even a still has key frames, so this much of its detail counts as change. */
const KEY_SHARE = 0.2;

/** Samples of a frame's brightness, evenly spread, in 8 bits. */
export interface Thumbnail {
  samples: Uint8Array;
  /** How much a sample differs from the pixel to its left, on average. */
  detail: number;
}

/** How a frame differs from the one before, in levels of 255. */
export interface Difference {
  /** Of the cells' means, which motion changes little and a cut much. */
  change: number;
  /** The geometric mean of the detail and the samples' change. On twelve clips, bits go roughly with it. */
  difficulty: number;
}

/** Where the samples lie along a side of `length`, whose pixels are `step` apart. */
function spread(length: number, step: number): Int32Array {
  const places = new Int32Array(SIDE);
  for (let i = 0; i < SIDE; i++) places[i] = step * Math.floor(((i + 0.5) * length) / SIDE);
  return places;
}

function takeRow(
  samples: Uint8Array,
  y: number,
  data: Plane['data'],
  row: number,
  columns: Int32Array,
  shift: number,
): void {
  for (let x = 0; x < SIDE; x++) samples[y * SIDE + x] = data[row + columns[x]] >> shift;
}

function meanDistance(a: Uint8Array, b: Uint8Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.abs(a[i] - b[i]);
  return sum / a.length;
}

function meanCellDistance(a: Uint8Array, b: Uint8Array): number {
  const cells = new Int32Array(CELLS * CELLS);
  for (let y = 0; y < SIDE; y++) {
    const first = CELLS * ((y / CELL_SIDE) | 0);
    for (let x = 0; x < SIDE; x++) cells[first + ((x / CELL_SIDE) | 0)] += a[y * SIDE + x] - b[y * SIDE + x];
  }
  return cells.reduce((sum, cell) => sum + Math.abs(cell), 0) / a.length;
}

export function thumbnail({ format, bitDepth, planes: [{ data, width, height, stride }] }: Frame): Thumbnail {
  // Of RGBA, green.
  const [step, channel] = format === 'RGBA' ? [4, 1] : [1, 0];
  const [rows, here] = [spread(height, stride), spread(width, step)];
  const [samples, beside] = [here, here.map((column) => Math.max(column - step, 0))].map((columns) => {
    const taken = new Uint8Array(SIDE * SIDE);
    rows.forEach((row, y) => takeRow(taken, y, data, row + channel, columns, bitDepth - 8));
    return taken;
  });
  return { samples, detail: meanDistance(samples, beside) };
}

export function difference(before: Thumbnail, { samples, detail }: Thumbnail): Difference {
  const difficulty = Math.sqrt(detail * (meanDistance(before.samples, samples) + KEY_SHARE * detail));
  return { change: meanCellDistance(before.samples, samples), difficulty };
}
