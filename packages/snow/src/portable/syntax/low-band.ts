// LL is coded as the differences of its quantised values from what their neighbours predict. Here a value is named by its
// index, and a stride counts values.
import { median } from '@x/presets/portable/math';

/** The border of zeros serves at the edges. @inline */
function predictValue(values: Int16Array, at: i32, stride: i32): i32 {
  const left = values[at - 1];
  const up = values[at - stride];
  return median(left, up, left + up - values[at - stride - 1]);
}

/** From differences to values. */
export function undoLowBandPrediction(values: Int16Array, band: i32, stride: i32, width: i32, height: i32): void {
  for (let row = band; row < band + height * stride; row += stride) {
    for (let at = row; at < row + width; at++) values[at] += predictValue(values, at, stride);
  }
}

/** From values to differences. */
export function takeLowBandDifferences(values: Int16Array, band: i32, stride: i32, width: i32, height: i32): void {
  for (let row = band + (height - 1) * stride; row >= band; row -= stride) {
    for (let at = row + width - 1; at >= row; at--) values[at] -= predictValue(values, at, stride);
  }
}
