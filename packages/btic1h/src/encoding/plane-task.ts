import type { Heap } from '@x/core';
import { CHROMA_WEIGHTS, GDBDR } from '../color-spaces';
import { gridBits } from '../grids';
import * as Task from '../portable/task';
import type { BlockGrid } from '../syntax/chunks';
import { ALPHA_TYPES, blockType } from './block-types';
import { initialValues, type FramePlan } from './plan';
import type { Effort } from './settings';

/** The shares of red, green and blue in Y, in U and in V. */
const TO_YCBCR = [0.299, 0.587, 0.114, -0.168736, -0.331264, 0.5, 0.5, -0.418688, -0.081312];
const TO_GDBDR = [0, 1, 0, 0, -0.5, 0.5, 0.5, -0.5, 0];

/** A plane, and the addresses that `portable/task.ts` describes. */
export interface PlaneSetup extends BlockGrid, Effort {
  alpha: boolean;
  space: number;
  miniMode: boolean;
  addresses: Record<'picture' | 'frames' | 'target' | 'scratch' | 'space', number>;
}

/** Describes one plane, colour or alpha, to the search and the writer. */
export class PlaneTask {
  readonly address: number;
  private readonly alpha: boolean;

  constructor(
    private readonly heap: Heap,
    setup: PlaneSetup,
  ) {
    const { alpha, columns, rows, addresses } = setup;
    const types = [0, ...(alpha ? ALPHA_TYPES : setup.commands)].map((command) => blockType(command, alpha));
    this.alpha = alpha;
    this.address = heap.alloc(Task.TYPES + Task.TYPE_BYTES * types.length);

    const matrix = setup.space === GDBDR ? TO_GDBDR : TO_YCBCR;
    const fixedRows = [0, 1, 2].flatMap((i) => [...matrix.slice(3 * i, 3 * i + 3), i ? 128.5 : 0.5]);
    const fixedMatrix = heap.put(Int16Array.from(fixedRows, (factor) => Math.round(128 * factor)));
    const integers = {
      [Task.COLUMNS]: columns,
      [Task.ROWS]: rows,
      [Task.PICTURE]: addresses.picture,
      [Task.FRAMES]: addresses.frames,
      [Task.TARGET]: addresses.target,
      [Task.SCRATCH]: addresses.scratch,
      [Task.SPACE]: addresses.space,
      [Task.FIXED_MATRIX]: fixedMatrix,
      [Task.IS_ALPHA]: alpha,
      [Task.SEARCH_RADIUS]: setup.searchRadius,
      [Task.REFINE]: setup.refine,
      [Task.TYPE_COUNT]: types.length,
      [Task.ABOVE]: heap.alloc(8 * columns),
      [Task.QUICK]: setup.quick && !alpha,
      [Task.MINI]: setup.miniMode,
    };
    for (const [offset, value] of Object.entries(integers)) this.setInts(Number(offset), Number(value));

    const chroma = [0, 1].map((i) => [0, 2, 4].map((channel) => CHROMA_WEIGHTS[setup.space][channel + i] / 256));
    const effects = [[1, 1, 1], ...chroma];
    this.setReals(Task.MARGIN, setup.margin);
    this.setReals(Task.MATRIX, ...matrix);
    this.setReals(Task.SENSITIVITY, ...effects.map(([r, g, b]) => 16 * (r * r + g * g + b * b)));
    this.setReals(Task.GREY_SHARE, ...effects.map(([r, g, b]) => (r + g + b) / 3));

    types.forEach(({ method, grid, chromaGrid, indexBits, command, runCommand, bySubMode, update }, i) => {
      const at = Task.TYPES + Task.TYPE_BYTES * i;
      this.setInts(at, method, grid, chromaGrid, indexBits, command, runCommand, +bySubMode, update.length);
      this.setInts(at + Task.TYPE_CHROMA_BITS, gridBits(chromaGrid), i);
      heap.u8.set(update, this.address + at + Task.TYPE_UPDATE);
    });
  }

  /** Tells the search and the writer of a frame's plan. */
  startFrame(plan: FramePlan): void {
    this.setInts(Task.MAY_SKIP, +(this.alpha ? plan.alphaSkips : !plan.key));
    this.setInts(Task.HORIZON, plan.horizon);
    this.setInts(Task.STEPS, ...plan.steps);
    this.setInts(Task.INITIAL, ...initialValues(plan, this.alpha));
    this.setReals(Task.INVERSE_STEPS, ...plan.steps.map((step) => 1 / step));
    this.setReals(Task.LAMBDA, plan.lambda);
  }

  private setInts(offset: number, ...values: number[]): void {
    this.heap.i32.set(values, (this.address + offset) >> 2);
  }

  private setReals(offset: number, ...values: number[]): void {
    new Float64Array(this.heap.u8.buffer, this.address + offset, values.length).set(values);
  }
}
