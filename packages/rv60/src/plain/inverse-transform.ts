import type { Heap } from '@x/core/kit';
import { clip8 } from '@x/presets/portable/math';
import { basis } from '../syntax/tables';

/**
 * The bytes that `addResidual` wants as its `work` area: for each size and each four frequencies, the basis at every
 * position as pairs of frequencies (0, 2), then (1, 3); then scratch for the first pass.
 */
export function inverseWorkArea(): Int16Array {
  const area = new Int16Array(16 + 64 + 256 + 256);
  let at = 0;
  for (const size of [4, 8, 16]) {
    for (let pair = 0; pair < size / 2; pair++) {
      const frequency = 4 * (pair >> 1) + (pair & 1);
      for (let position = 0; position < size; position++) {
        area[at++] = basis(size, frequency, position);
        area[at++] = basis(size, frequency + 2, position);
      }
    }
  }
  return area;
}

/** The inverse transforms (format.md, 9.2). */
export interface InverseKernels {
  /** Adds one block's residual. `groups` holds 16 coefficients for each bit of `mask`, the groups in raster order. */
  addResidual(to: number, stride: number, groups: number, mask: number, size: number, work: number): void;
}

/** The bases as flat matrices, by frequency and position; the one of size n is at index n / 8 rounded down. */
function basisMatrices(): Int32Array[] {
  return [4, 8, 16].map((n) => Int32Array.from({ length: n * n }, (_, i) => basis(n, Math.floor(i / n), i % n)));
}

/** The plain twin of kernels/inverse-transform.ts. */
export function inverseKernels({ u8, i16 }: Heap): InverseKernels {
  const matrices = basisMatrices();
  const columns = new Int32Array(256);

  /** Sums the first pass, and returns how many columns are not zero. */
  function sumColumns(groups: number, mask: number, size: number): number {
    const matrix = matrices[size >> 3];
    let width = 0;
    columns.fill(0, 0, size * size);
    for (let group = 0, at = groups >> 1; mask >> group; group++) {
      if (!((mask >> group) & 1)) continue;
      for (let i = 0; i < 16; i++) {
        const coefficient = i16[at++];
        if (!coefficient) continue;
        const u = ((4 * group) % size) + (i & 3);
        const v = 4 * Math.floor((4 * group) / size) + (i >> 2);
        for (let y = 0; y < size; y++) columns[y * size + u] += matrix[v * size + y] * coefficient;
        width = Math.max(width, u + 1);
      }
    }
    return width;
  }

  return {
    addResidual(to, stride, groups, mask, size) {
      const matrix = matrices[size >> 3];
      const shift = size === 4 ? 5 : 7;
      const half = 1 << (shift - 1);
      const width = sumColumns(groups, mask, size);
      for (let row = 0; row < size * size; row += size, to += stride) {
        for (let u = 0; u < width; u++) {
          const value = (columns[row + u] + half) >> shift;
          columns[row + u] = size === 16 ? Math.max(-32768, Math.min(value, 32767)) : value;
        }
        for (let x = 0; x < size; x++) {
          let sum = half;
          for (let u = 0; u < width; u++) sum += matrix[u * size + x] * columns[row + u];
          u8[to + x] = clip8(u8[to + x] + (sum >> shift));
        }
      }
    },
  };
}
