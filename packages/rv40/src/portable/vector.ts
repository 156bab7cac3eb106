import { median } from '@x/presets/portable/math';
import { vector, vectorX, vectorY } from '@x/presets/portable/realvideo/vector';

/** Half of a value, rounded towards zero. @inline */
export function half(value: i32): i32 {
  return (value + (value >>> 31)) >> 1;
}

/** The median of each component. */
export function medianVector(a: i32, b: i32, c: i32): i32 {
  return vector(median(vectorX(a), vectorX(b), vectorX(c)), median(vectorY(a), vectorY(b), vectorY(c)));
}

/** A vector of a direct macroblock (format.md, 8.4): forward with wB as the weight, backward with -wF. @inline */
export function scaled(stored: i32, weight: i32): i32 {
  const x = (Math.imul(vectorX(stored), weight) + 8192) >> 14;
  return vector(x, (Math.imul(vectorY(stored), weight) + 8192) >> 14);
}
