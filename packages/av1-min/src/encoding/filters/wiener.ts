import { clamp } from '@x/presets/portable/math';
import { WIENER_MAX, WIENER_MIN, WIENER_START, writeWienerTaps } from '../../syntax/wiener';
import type { FrameBuffer } from '../picture';
import type { Area, Workspace } from '../workspace';

/** A stripe of the widest unit, with the samples around it. */
const STRIPE_STRIDE = 2 * (384 + 16);

/** The restoration units of a plane, in raster order: six taps each, or nothing for one that is left alone. */
export interface WienerPlane {
  columns: number;
  rows: number;
  taps: (number[] | undefined)[];
}

/** The pictures that restoration works with. */
export interface WienerPictures {
  source: FrameBuffer;
  deblocked: FrameBuffer;
  /** After CDEF. */
  input: FrameBuffer;
  output: FrameBuffer;
}

/** Solves symmetric equations, given as the upper triangle of 6 rows of 7, for the unknowns in `used`. */
function solve(sums: Float64Array, used: number[]): number[] {
  const rows = used.map((i) => [
    ...used.map((j) => sums[7 * Math.min(i, j) + Math.max(i, j)] * (i === j ? 1.0001 : 1) + Number(i === j)),
    sums[7 * i + 6],
  ]);
  rows.forEach((pivot, i) => {
    for (const row of rows) {
      const factor = row[i] / pivot[i];
      if (row !== pivot) pivot.forEach((value, j) => (row[j] -= factor * value));
    }
  });
  const solution = [0, 0, 0, 0, 0, 0];
  used.forEach((unknown, i) => (solution[unknown] = rows[i][used.length] / rows[i][i]));
  return solution;
}

/** Whether the horizontal pass stays within the range that a decoder clips it to, which `convolve` does not. */
function isGentle([, , , outer, middle, inner]: number[]): boolean {
  const taps = [outer, middle, inner, 64 - outer - middle - inner];
  return taps.reduce((sum, tap) => sum + Math.min(tap, 0), 0) >= -32;
}

/** Fits and applies the Wiener filters of loop restoration. */
export class WienerSearch {
  private readonly workspace: Workspace;
  private readonly pictures: WienerPictures;
  private readonly stripe: number;
  private readonly filters: number;
  private readonly sums: number;

  constructor(workspace: Workspace, pictures: WienerPictures) {
    this.workspace = workspace;
    this.pictures = pictures;
    this.stripe = workspace.buffer('wiener stripe', 72 * STRIPE_STRIDE);
    this.filters = workspace.buffer('wiener filters', 32);
    this.sums = workspace.buffer('wiener sums', 42 * 8);
  }

  /** Restores a plane into the output. `weightAt` turns squared error near a luma position into bits. */
  restore(plane: number, unitLog2: number, rounds: number, weightAt: (x: number, y: number) => number): WienerPlane {
    const { workspace } = this;
    const { source, deblocked, input, output } = this.pictures;
    const { width, height, shift, stride } = input.planes[plane];
    const size = 1 << unitLog2;
    const [columns, rows] = [width, height].map((length) => Math.max(1, (length + size / 2) >> unitLog2));
    deblocked.extend(plane, 8);
    input.extend(plane, 8);
    let previous = WIENER_START;
    const taps = Array.from({ length: rows * columns }, (_, i) => {
      const [row, column] = [Math.floor(i / columns), i % columns];
      const x = column * size;
      const y = Math.max(0, row * size - (8 >> shift));
      const bottom = row + 1 < rows ? (row + 1) * size - (8 >> shift) : height;
      const area = { x, y, width: column + 1 < columns ? size : width - x, height: bottom - y };
      const weight = weightAt((x + area.width / 2) << shift, (y + area.height / 2) << shift);
      const [fitted, error] = this.fit(plane, area, rounds);
      let bits = 1;
      if (fitted) writeWienerTaps({ literal: (_value, count) => (bits += count) }, fitted, previous, plane);
      if (fitted && weight * (workspace.error(source, input, plane, area) - error) > bits) return (previous = fitted);
      workspace.kernels.copyBlock(
        output.at(plane, x, y),
        stride,
        input.at(plane, x, y),
        stride,
        (area.width + 3) & ~3,
        area.height,
      );
      return undefined;
    });
    return { columns, rows, taps };
  }

  /** Takes the two directions as independent, and corrects for that in later rounds. Leaves its result in the output. */
  private fit(plane: number, area: Area, rounds: number): [number[] | undefined, number] {
    const { kernels, f64, work } = this.workspace;
    const { source, input, output } = this.pictures;
    const { x, y, width, height } = area;
    const sums = f64.subarray(this.sums >> 3, (this.sums >> 3) + 42);
    let best: number[] | undefined;
    let bestError = Infinity;
    for (let round = 0; round < rounds; round++) {
      const filtered = (best ? output : input).at(plane, x, y);
      sums.fill(0);
      kernels.wienerStatistics(
        this.sums,
        source.at(plane, x, y),
        filtered,
        input.at(plane, x, y),
        input.planes[plane].stride,
        width,
        height,
        work,
      );
      const taps = roundTaps(solve(sums, plane ? [1, 2, 4, 5] : [0, 1, 2, 3, 4, 5]), best);
      if (!isGentle(taps) || taps.every((tap, i) => tap === (best?.[i] ?? 0))) break;
      this.filter(plane, area, taps);
      const error = this.workspace.error(source, output, plane, area);
      if (best && error >= bestError) {
        this.filter(plane, area, best);
        break;
      }
      [best, bestError] = [taps, error];
    }
    return [best, bestError];
  }

  private filter(plane: number, { x, y, width, height }: Area, taps: number[]): void {
    const { heap, kernels, bitDepth, work } = this.workspace;
    const { deblocked, input, output } = this.pictures;
    const { shift, stride, height: planeHeight } = input.planes[plane];
    for (const i of [0, 1]) {
      const [a, b, c] = taps.slice(3 * i);
      heap.i16.set([a, b, c, 128 - 2 * (a + b + c), c, b, a, 0], (this.filters >> 1) + 8 * i);
    }
    const span = ((width + 7) & ~7) + 8;
    const copy = (to: number, from: FrameBuffer, row: number, count: number): void =>
      kernels.copyBlock(
        this.stripe + to * STRIPE_STRIDE,
        STRIPE_STRIDE,
        from.at(plane, x - 4, row),
        stride,
        span,
        count,
      );
    for (let top = y, bottom; top < y + height; top = bottom) {
      bottom = Math.min(((((top << shift) + 8) | 63) - 7) >> shift, y + height);
      const rows = bottom - top;
      copy(3, input, top, rows);
      // A stripe sees two deblocked rows of its neighbours, the outer one twice.
      for (let i = 0; i < 3; i++) {
        copy(2 - i, top ? deblocked : input, top - 1 - Math.min(i, 1), 1);
        copy(3 + rows + i, bottom < planeHeight ? deblocked : input, bottom + Math.min(i, 1), 1);
      }
      const from = this.stripe + 3 * STRIPE_STRIDE + 8;
      kernels.convolve(
        output.at(plane, x, top),
        stride,
        from,
        STRIPE_STRIDE,
        width,
        rows,
        this.filters + 16,
        this.filters,
        (1 << bitDepth) - 1,
        0,
        work,
      );
    }
  }
}

/** Adds changes to taps. What rounding takes from an outer tap goes to the next one in, which looks much alike. */
function roundTaps(changes: number[], start: number[] | undefined): number[] {
  let carry = 0;
  return changes.map((change, i) => {
    const wanted = (start?.[i] ?? 0) + 128 * change + (i % 3 ? carry : 0);
    const tap = clamp(Math.round(wanted), WIENER_MIN[i % 3], WIENER_MAX[i % 3]) | 0;
    carry = wanted - tap;
    return tap;
  });
}
