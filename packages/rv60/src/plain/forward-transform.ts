import type { Heap } from '@x/core/kit';
import { basis } from '../syntax/tables';

/** The basis that undoes the inverse transform (format.md, 13), with 14 fractional bits. */
function forwardBasis(size: number, frequency: number, position: number): number {
  let energy = 0;
  for (let i = 0; i < size; i++) energy += basis(size, frequency, i) ** 2;
  const scaled = (basis(size, frequency, position) * 2 ** (size === 4 ? 19 : 21)) / energy;
  return Math.sign(scaled) * Math.round(Math.abs(scaled));
}

/**
 * The bytes that `transform` wants as its `work` area: for each size and each pair of positions in the left half,
 * the pair's basis at the even frequencies, then at the odd ones; then scratch for both passes.
 */
export function forwardWorkArea(): Int16Array {
  const area = new Int16Array(8 + 32 + 128 + 2 * 256);
  let at = 0;
  for (const size of [4, 8, 16]) {
    for (let position = 0; position < size / 2; position += 2) {
      for (let i = 0; i < size; i++) {
        const frequency = 2 * i < size ? 2 * i : 2 * i - size + 1;
        area[at++] = forwardBasis(size, frequency, position);
        area[at++] = forwardBasis(size, frequency, position + 1);
      }
    }
  }
  return area;
}

/** The forward transforms. */
export interface ForwardKernels {
  /**
   * Transforms source minus prediction into groups of 16 coefficients in raster order, four times as large as
   * dequantised ones. Returns a bit for each group that has a magnitude above `threshold`.
   */
  transform(
    to: number,
    source: number,
    prediction: number,
    stride: number,
    size: number,
    threshold: number,
    work: number,
  ): number;
  /** The sum of the squares of a block's coefficients, whose count is a multiple of 16. */
  energy(coefficients: number, count: number): number;
  /** A bit for each coefficient of a group whose magnitude is above `threshold`. */
  findLarge(group: number, threshold: number): number;
}

/** The plain twin of kernels/forward-transform.ts. */
export function forwardKernels({ u8, i16 }: Heap): ForwardKernels {
  const matrices = [4, 8, 16].map((n) =>
    Int32Array.from({ length: n * n }, (_, i) => forwardBasis(n, Math.floor(i / n), i % n)),
  );
  const residual = new Int32Array(256);
  const columns = new Int32Array(16);

  /** One frequency of a line, by its mirror symmetry. */
  function project(line: Int32Array, at: number, step: number, size: number, frequency: number): number {
    const matrix = matrices[size >> 3];
    const sign = frequency & 1 ? -1 : 1;
    let sum = 0;
    for (let i = 0; 2 * i < size; i++) {
      sum += matrix[frequency * size + i] * (line[at + i * step] + sign * line[at + (size - 1 - i) * step]);
    }
    return sum;
  }

  /** Each row of the residual as the sums of its mirrored samples, then their differences backwards. */
  function fold(source: number, prediction: number, stride: number, size: number): void {
    for (let row = 0; row < size * size; row += size, source += stride, prediction += stride) {
      for (let left = 0, right = size - 1; left < right; left++, right--) {
        const a = u8[source + left] - u8[prediction + left];
        const b = u8[source + right] - u8[prediction + right];
        residual[row + left] = a + b;
        residual[row + right] = a - b;
      }
    }
  }

  return {
    transform(to, source, prediction, stride, size, threshold) {
      const matrix = matrices[size >> 3];
      let mask = 0;
      fold(source, prediction, stride, size);
      for (let v = 0; v < size; v++) {
        for (let x = 0; x < size; x++) columns[x] = (project(residual, x, size, size, v) + (1 << 10)) >> 11;
        for (let u = 0; u < size; u++) {
          let sum = 1 << 14;
          for (let x = 0; 2 * x < size; x++) sum += matrix[u * size + x] * columns[u & 1 ? size - 1 - x : x];
          const group = (v >> 2) * (size >> 2) + (u >> 2);
          i16[(to >> 1) + 16 * group + 4 * (v & 3) + (u & 3)] = sum >> 15;
          if (Math.abs(sum >> 15) > threshold) mask |= 1 << group;
        }
      }
      return mask;
    },

    energy(coefficients, count) {
      let sum = 0;
      for (let i = coefficients >> 1; i < (coefficients >> 1) + count; i++) sum += i16[i] * i16[i];
      return sum;
    },

    findLarge(group, threshold) {
      let mask = 0;
      for (let i = 0; i < 16; i++) if (Math.abs(i16[(group >> 1) + i]) > threshold) mask |= 1 << i;
      return mask;
    },
  };
}
