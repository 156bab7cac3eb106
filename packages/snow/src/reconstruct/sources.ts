import type { Heap } from '@x/core';
import type { PlaneShape } from '../geometry';
import { FLAT, MEAN, ONE_TAP, WEIGHTED } from '../plain/prediction';
import type { Lattice } from './lattice';

/** A recipe is four lattice points, their four weights, the kind of source, and a bit for each half-pel plane used. */
const RECIPE = 16;

/** The weights of the top-left, top-right, bottom-left and bottom-right corners of a lattice square. */
function cornerWeights(fx: number, fy: number, diagonal: boolean): number[] {
  const u = fx & 7;
  const v = fy & 7;
  if (diagonal && u === 4 && v === 4 && fx >> 3 === fy >> 3) return [0, 32, 32, 0];
  if (diagonal && u === v) return [64 - 8 * u, 0, 0, 8 * u];
  if (diagonal && u + v === 8) return [0, 8 * u, 64 - 8 * u, 0];
  return [(8 - u) * (8 - v), u * (8 - v), (8 - u) * v, u * v];
}

/** A recipe for each fraction, in sixteenths, without and with `diag_mc`. A point is plane + 4 * dx + 8 * dy. */
function buildRecipes(): Uint8Array {
  const recipes = new Uint8Array(512 * RECIPE);
  for (let index = 0; index < 512; index++) {
    const recipe = recipes.subarray(index * RECIPE);
    const fx = index & 15;
    const fy = (index >> 4) & 15;
    let count = 0;
    cornerWeights(fx, fy, index >= 256).forEach((weight, corner) => {
      if (weight === 0) return;
      const gx = (fx >> 3) + (corner & 1);
      const gy = (fy >> 3) + (corner >> 1);
      const plane = (gx & 1) + 2 * (gy & 1);
      recipe.fill(plane + 4 * (gx >> 1) + 8 * (gy >> 1), count, 4);
      recipe[4 + count++] = weight;
      recipe[9] |= (1 << plane) & ~1;
    });
    recipe[8] = count === 1 ? ONE_TAP : count === 2 && recipe[4] === 32 ? MEAN : WEIGHTED;
  }
  return recipes;
}

let recipes: Uint8Array | undefined;

/** Turns the colours and vectors of cells into the sources that the blending kernels read. */
export class SourceWriter {
  private readonly recipes = (recipes ??= buildRecipes());
  private readonly words: Int32Array;
  /** The top-left sample of the window of the cell at hand. */
  x = 0;
  y = 0;
  /** The side of a window. */
  private size = 0;
  private firstRecipe = 0;

  constructor(
    heap: Heap,
    private plane: PlaneShape,
  ) {
    this.words = heap.i32;
  }

  /** Starts on a plane whose cells have windows of the given side. */
  open(plane: PlaneShape, size: number, diagonal: boolean): void {
    this.plane = plane;
    this.size = size;
    this.firstRecipe = diagonal ? 256 : 0;
  }

  /** Writes the source of an intra cell. */
  flat(source: number, colour: number): void {
    const at = source >> 2;
    for (let i = 0; i < 6; i++) this.words[at + i] = i === 4 ? colour : 0;
    this.words[at + 6] = FLAT;
  }

  /** Writes the source of a cell that is moved by sixteenths of a sample, and asks the lattice for its points. */
  moved(source: number, lattice: Lattice, dx: number, dy: number): void {
    const { words, recipes, size, plane } = this;
    // Five samples beyond an edge every lattice point repeats, so a window further out can be brought back.
    const x = Math.min(Math.max(this.x + (dx >> 4), -size - 5), plane.width + 3);
    const y = Math.min(Math.max(this.y + (dy >> 4), -size - 5), plane.height + 3);
    const displacement = (y - this.y) * plane.stride + x - this.x;
    const recipe = RECIPE * (this.firstRecipe + 16 * (dy & 15) + (dx & 15));
    const at = source >> 2;
    for (let tap = 0; tap < 4; tap++) {
      const point = recipes[recipe + tap];
      words[at + tap] = lattice.origins[point & 3] + displacement + ((point >> 2) & 1) + (point >> 3) * plane.stride;
    }
    words[at + 4] = recipes[recipe + 4] | (recipes[recipe + 5] << 16);
    words[at + 5] = recipes[recipe + 6] | (recipes[recipe + 7] << 16);
    words[at + 6] = recipes[recipe + 8];
    if (recipes[recipe + 9]) lattice.want(x, y, size, recipes[recipe + 9]);
  }
}
