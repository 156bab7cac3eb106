import type { Heap } from '@x/core';

/** A measure of the difference between two blocks in a heap. Addresses and strides are in bytes. */
export type BlockCost = (
  a: number,
  aStride: number,
  b: number,
  bStride: number,
  width: number,
  height: number,
) => number;

/** Costs of blocks of bytes, from 1x1 to 256x256. They may read, and ignore, 15 bytes past the end of each row. */
export interface CostKernels {
  /** The sum of absolute differences. */
  sad: BlockCost;
  /** Half the sum of the absolute 4x4 Hadamard coefficients of the difference. Leftover rows and columns add their SAD. */
  satd: BlockCost;
  /** The sum of squared differences. It takes whole planes too. */
  sse: BlockCost;
}

/** The plain twins of {@link CostKernels}. */
export function costTwins({ u8: samples }: Heap): CostKernels {
  const rows = new Int32Array(16);

  const sad: BlockCost = (a, aStride, b, bStride, width, height) => {
    let sum = 0;
    for (let y = 0; y < height; y++, a += aStride, b += bStride) {
      for (let x = 0; x < width; x++) sum += Math.abs(samples[a + x] - samples[b + x]);
    }
    return sum;
  };

  const sse: BlockCost = (a, aStride, b, bStride, width, height) => {
    let sum = 0;
    for (let y = 0; y < height; y++, a += aStride, b += bStride) {
      for (let x = 0; x < width; x++) {
        const difference = samples[a + x] - samples[b + x];
        sum += difference * difference;
      }
    }
    return sum;
  };

  function hadamard(a: number, aStride: number, b: number, bStride: number): number {
    for (let y = 0; y < 4; y++, a += aStride, b += bStride) {
      const d0 = samples[a] - samples[b];
      const d1 = samples[a + 1] - samples[b + 1];
      const d2 = samples[a + 2] - samples[b + 2];
      const d3 = samples[a + 3] - samples[b + 3];
      rows[y] = d0 + d1 + d2 + d3;
      rows[4 + y] = d0 + d1 - d2 - d3;
      rows[8 + y] = d0 - d1 + d2 - d3;
      rows[12 + y] = d0 - d1 - d2 + d3;
    }
    let sum = 0;
    for (let i = 0; i < 16; i += 4) {
      sum += Math.max(Math.abs(rows[i] + rows[i + 1]), Math.abs(rows[i + 2] + rows[i + 3]));
      sum += Math.max(Math.abs(rows[i] - rows[i + 1]), Math.abs(rows[i + 2] - rows[i + 3]));
    }
    return sum;
  }

  const satd: BlockCost = (a, aStride, b, bStride, width, height) => {
    const across = width & ~3;
    const down = height & ~3;
    let sum = sad(a + across, aStride, b + across, bStride, width & 3, down);
    for (let y = 0; y < down; y += 4, a += 4 * aStride, b += 4 * bStride) {
      for (let x = 0; x < across; x += 4) sum += hadamard(a + x, aStride, b + x, bStride);
    }
    return sum + sad(a, aStride, b, bStride, width, height & 3);
  };

  return { sad, satd, sse };
}
