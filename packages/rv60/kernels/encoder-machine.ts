// The `EncoderMachine` of src/portable in WebAssembly. Twin and contracts: src/plain/encoder-machine.ts.
import { sad, satd, sse } from '@x/analysis/kernels/costs';
import { energy, findLarge, transform } from './forward-transform';
import { Machine } from './machine';

@global
export class EncoderMachine extends Machine {
  /** @inline */
  sad(a: i32, aStride: i32, b: i32, bStride: i32, width: i32, height: i32): i32 {
    return sad(a, aStride, b, bStride, width, height);
  }

  /** @inline */
  satd(a: i32, aStride: i32, b: i32, bStride: i32, width: i32, height: i32): i32 {
    return satd(a, aStride, b, bStride, width, height);
  }

  /** @inline */
  sse(a: i32, aStride: i32, b: i32, bStride: i32, width: i32, height: i32): f64 {
    return sse(a, aStride, b, bStride, width, height);
  }

  /** @inline */
  energy(coefficients: i32, count: i32): i32 {
    return energy(coefficients, count);
  }

  /** @inline */
  findLarge(group: i32, threshold: i32): i32 {
    return findLarge(group, threshold);
  }

  /** @inline */
  transform(to: i32, source: i32, prediction: i32, stride: i32, size: i32, threshold: i32, work: i32): i32 {
    return transform(to, source, prediction, stride, size, threshold, work);
  }
}
