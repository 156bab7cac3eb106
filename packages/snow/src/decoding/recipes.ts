import { MEAN, ONE_TAP, WEIGHTED } from '../plain/prediction';
import { RECIPE_BYTES } from '../plain/sources';

/** The weights of the top-left, top-right, bottom-left and bottom-right corners of a lattice square. */
function cornerWeights(fx: number, fy: number, diagonal: boolean): number[] {
  const u = fx & 7;
  const v = fy & 7;
  if (diagonal && u === 4 && v === 4 && fx >> 3 === fy >> 3) return [0, 32, 32, 0];
  if (diagonal && u === v) return [64 - 8 * u, 0, 0, 8 * u];
  if (diagonal && u + v === 8) return [0, 8 * u, 64 - 8 * u, 0];
  return [(8 - u) * (8 - v), u * (8 - v), (8 - u) * v, u * v];
}

/** The sets of recipes: without `diag_mc`, with it, and with it but for no lattice. */
export const BILINEAR = 0;
export const DIAGONAL = 1;
export const UNFILTERED = 2;

/** A recipe for each fraction, in sixteenths. The unfiltered set has only those of quarter samples. */
export function buildRecipes(set: number): Uint8Array {
  const recipes = new Uint8Array(256 * RECIPE_BYTES);
  for (let index = 0; index < 256; index++) {
    if (set === UNFILTERED && index & 0x33) continue;
    const recipe = recipes.subarray(index * RECIPE_BYTES);
    const fx = index & 15;
    const fy = index >> 4;
    let count = 0;
    cornerWeights(fx, fy, set !== BILINEAR).forEach((weight, corner) => {
      if (weight === 0) return;
      const gx = (fx >> 3) + (corner & 1);
      const gy = (fy >> 3) + (corner >> 1);
      const plane = (gx & 1) + 2 * (gy & 1);
      recipe.fill((set === UNFILTERED ? 0 : plane) + 4 * (gx >> 1) + 8 * (gy >> 1), count, 4);
      if (set === UNFILTERED) recipe[28 + count] = plane;
      else recipe[4] |= (1 << plane) & ~1;
      recipe[16 + 2 * count++] = weight;
    });
    recipe[24] = count === 1 ? ONE_TAP : count === 2 && recipe[16] === 32 ? MEAN : WEIGHTED;
  }
  return recipes;
}
