// LL is coded as the differences of its quantised values from what their neighbours predict.
import { least, most, setShort, shortAt } from './plain-machine';

/** The border of zeros serves at the edges. @inline */
function predictValue(at: i32, stride: i32): i32 {
  const left = shortAt(at - 2);
  const up = shortAt(at - stride);
  return most(least(left, up), least(most(left, up), left + up - shortAt(at - stride - 2)));
}

/** From differences to values. */
export function undoLowBandPrediction(band: i32, stride: i32, width: i32, height: i32): void {
  for (let row = band; row < band + height * stride; row += stride) {
    for (let at = row; at < row + 2 * width; at += 2) setShort(at, shortAt(at) + predictValue(at, stride));
  }
}

/** From values to differences. */
export function takeLowBandDifferences(band: i32, stride: i32, width: i32, height: i32): void {
  for (let row = band + (height - 1) * stride; row >= band; row -= stride) {
    for (let at = row + 2 * width - 2; at >= row; at -= 2) setShort(at, shortAt(at) - predictValue(at, stride));
  }
}
