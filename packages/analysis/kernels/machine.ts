// What src/portable runs on when it is compiled into the kernels. src/portable/plain-machine.ts is the twin.
import { sad, satd } from './costs';

export * from '@x/presets/kernels/portable';
export { average, halveRow, interpolate, interpolatedSad, predictIntra } from './pixels';

/** @inline */
export function blockSad(a: i32, b: i32, stride: i32): i32 {
  return sad(a, stride, b, stride, 8, 8);
}

/** @inline */
export function predictionSatd(block: i32, stride: i32, prediction: i32): i32 {
  return satd(block, stride, prediction, 8, 8, 8);
}
