// The `EncoderMachine` of src/portable in WebAssembly. Twin and contracts: src/plain/encoder-machine.ts.
import { BaseMachine } from '@x/presets/kernels/machine';
import { liftWindow, placeWindow, startErrors, windowError } from './matching';

@global
export class EncoderMachine extends BaseMachine {
  /** @inline */
  liftWindow(
    target: i32,
    errors: i32,
    errorStride: i32,
    weights: i32,
    a: i32,
    b: i32,
    stride: i32,
    size: i32,
    rows: i32,
  ): i32 {
    return liftWindow(target, errors, errorStride, weights, a, b, stride, size, rows);
  }

  /** @inline */
  placeWindow(
    errors: i32,
    errorStride: i32,
    target: i32,
    targetStride: i32,
    weights: i32,
    a: i32,
    b: i32,
    stride: i32,
    size: i32,
    rows: i32,
  ): void {
    placeWindow(errors, errorStride, target, targetStride, weights, a, b, stride, size, rows);
  }

  /** @inline */
  startErrors(errors: i32, source: i32, width: i32): void {
    startErrors(errors, source, width);
  }

  /** @inline */
  windowError(target: i32, weights: i32, a: i32, b: i32, stride: i32, size: i32, rows: i32): i32 {
    return windowError(target, weights, a, b, stride, size, rows);
  }
}
