// The `Machine` of src/portable in WebAssembly. Twin and contracts: src/plain/machine.ts.
import { BaseMachine } from '@x/presets/kernels/machine';
import { sad, satd } from './costs';
import { average, halveRow, interpolate, interpolatedSad, predictIntra } from './pixels';

@global
export class Machine extends BaseMachine {
  /** @inline */
  sad(a: i32, aStride: i32, b: i32, bStride: i32, width: i32, height: i32): i32 {
    return sad(a, aStride, b, bStride, width, height);
  }

  /** @inline */
  satd(a: i32, aStride: i32, b: i32, bStride: i32, width: i32, height: i32): i32 {
    return satd(a, aStride, b, bStride, width, height);
  }

  /** @inline */
  average(to: i32, other: i32): void {
    average(to, other);
  }

  /** @inline */
  halveRow(to: i32, upper: i32, lower: i32, width: i32): void {
    halveRow(to, upper, lower, width);
  }

  /** @inline */
  interpolate(to: i32, from: i32, stride: i32, fx: i32, fy: i32): void {
    interpolate(to, from, stride, fx, fy);
  }

  /** @inline */
  interpolatedSad(block: i32, from: i32, stride: i32, fx: i32, fy: i32): i32 {
    return interpolatedSad(block, from, stride, fx, fy);
  }

  /** @inline */
  predictIntra(to: i32, block: i32, stride: i32): void {
    predictIntra(to, block, stride);
  }
}
