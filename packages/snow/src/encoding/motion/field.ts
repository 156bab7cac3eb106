import { shiftUp } from '../../syntax/geometry';

/** The block decisions of a frame: its depth, and its cells in raster order. */
export interface MotionField {
  depth: number;
  cells: Int16Array;
}

/** The rows of root blocks from `first` up to `end`. */
export interface Strip {
  first: number;
  end: number;
}

/** A strip's cells at one depth, and their cost in squared error. */
export interface StripChoice {
  cells: Int16Array;
  cost: number;
}

/** Strips are searched independently, so that threads can share a frame. They depend on its size alone. */
export function motionStrips(width: number, height: number): Strip[] {
  const rows = shiftUp(height, 4);
  const count = rows < 16 || width * height < 2 ** 16 ? 1 : rows < 64 ? 2 : 4;
  const start = (i: number): number => Math.round((i * rows) / count);
  return Array.from({ length: count }, (_, i) => ({ first: start(i), end: start(i + 1) }));
}

/** Joins the strips, each with a choice for every depth tried, at the depth that costs the frame least. */
export function joinStrips(strips: StripChoice[][]): MotionField {
  const costs = strips[0].map((_, depth) => strips.reduce((sum, choices) => sum + choices[depth].cost, 0));
  const depth = costs.indexOf(Math.min(...costs));
  const cells = new Int16Array(strips.reduce((sum, choices) => sum + choices[depth].cells.length, 0));
  let at = 0;
  for (const choices of strips) {
    cells.set(choices[depth].cells, at);
    at += choices[depth].cells.length;
  }
  return { depth, cells };
}
