// How values turn into symbols and bits (format.md, 1 and 4 to 6). The search prices what the writer then sends.
import { vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import { floorLog2 } from '@x/presets/portable/math';
import { Group } from '../encoder-layout';

/** The largest magnitude that every place in a quad can hold. */
export const MAX_LEVEL = 535;

/** The length of `t3` (largest 2) or `t4` (largest 3). @inline */
export function unaryBits(value: i32, largest: i32): i32 {
  return Math.min(value + 1, largest);
}

/** The length of `sv`. @inline */
function signedBits(value: i32): i32 {
  return 65 - 2 * Math.clz32(Math.abs(value));
}

/** The length of the difference between two packed vectors. */
export function vectorBits(motion: i32, predicted: i32): i32 {
  return signedBits(vectorX(motion) - vectorX(predicted)) + signedBits(vectorY(motion) - vectorY(predicted));
}

/** A mode's place in the list of likely ones, or -1. */
export function listPosition(mode: i32, listed: Int32Array): i32 {
  return mode === listed[0] ? 0 : mode === listed[1] ? 1 : mode === listed[2] ? 2 : -1;
}

/** The length of a mode code. */
export function modeBits(mode: i32, listed: Int32Array): i32 {
  const position = listPosition(mode, listed);
  return position < 0 ? 6 : 1 + unaryBits(position, 2);
}

/** The top class of a place in a quad. @inline */
export function topClass(slot: i32): i32 {
  return slot ? 2 : 3;
}

/** What a magnitude adds to its quad's descriptor. @inline */
export function descriptorTerm(magnitude: i32, slot: i32): i32 {
  return Math.min(magnitude, topClass(slot)) * ((0x0103091b >> (8 * slot)) & 255);
}

/** The raw bits after the escape symbol, for a magnitude that is `excess` above the top class. @inline */
export function escapeWidth(excess: i32): i32 {
  return excess > 23 ? floorLog2(excess - 22) : 0;
}

/** The escape symbol for a magnitude that is `excess` above the top class. @inline */
export function escapeSymbol(excess: i32): i32 {
  return excess > 23 ? 23 + escapeWidth(excess) : excess;
}

/** The `Group` that a bit of a quarter's pattern stands for. A unit of 8 is a single quarter, two groups wide. */
export function groupOf(bit: i32, quarter: i32, isTile: boolean): i32 {
  if (bit >= 4) return (bit === 4 ? Group.U : Group.V) + quarter;
  return isTile ? 2 * (quarter & 1) + 4 * (quarter & 2) + (bit & 1) + 2 * (bit & 2) : bit;
}

/** The pattern of a quarter, from a mask of `Group`s. */
export function patternOf(mask: i32, quarter: i32, isTile: boolean): i32 {
  const shifted = mask >> groupOf(0, quarter, isTile);
  const luma = isTile ? (shifted & 3) | ((shifted >> 2) & 12) : mask & 15;
  return luma | (((mask >> (Group.U + quarter)) & 1) << 4) | (((mask >> (Group.V + quarter)) & 1) << 5);
}
