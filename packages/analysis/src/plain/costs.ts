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

/** Every cost kernel. The wide ones take 16-bit samples. */
export type AllCostKernels = Record<`${'sad' | 'satd' | 'sse'}${'' | 'Wide'}`, BlockCost>;

function costsOver(samples: Uint8Array | Uint16Array): [sad: BlockCost, satd: BlockCost, sse: BlockCost] {
  const shift = samples.BYTES_PER_ELEMENT - 1;
  const rows = new Int32Array(16);

  const sad: BlockCost = (a, aStride, b, bStride, width, height) => {
    let sum = 0;
    for (let y = 0; y < height; y++, a += aStride, b += bStride) {
      for (let x = 0; x < width; x++) sum += Math.abs(samples[(a >> shift) + x] - samples[(b >> shift) + x]);
    }
    return sum;
  };

  const sse: BlockCost = (a, aStride, b, bStride, width, height) => {
    let sum = 0;
    for (let y = 0; y < height; y++, a += aStride, b += bStride) {
      for (let x = 0; x < width; x++) {
        const difference = samples[(a >> shift) + x] - samples[(b >> shift) + x];
        sum += difference * difference;
      }
    }
    return sum;
  };

  function hadamard(a: number, aStride: number, b: number, bStride: number): number {
    for (let y = 0; y < 4; y++, a += aStride, b += bStride) {
      const p = a >> shift;
      const q = b >> shift;
      const d0 = samples[p] - samples[q];
      const d1 = samples[p + 1] - samples[q + 1];
      const d2 = samples[p + 2] - samples[q + 2];
      const d3 = samples[p + 3] - samples[q + 3];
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
    const across = (width & ~3) << shift;
    const down = height & ~3;
    let sum = sad(a + across, aStride, b + across, bStride, width & 3, down);
    for (let y = 0; y < down; y += 4, a += 4 * aStride, b += 4 * bStride) {
      for (let x = 0; x < across; x += 4 << shift) sum += hadamard(a + x, aStride, b + x, bStride);
    }
    return sum + sad(a, aStride, b, bStride, width, height & 3);
  };

  return [sad, satd, sse];
}

/** The plain twins of the cost kernels. */
export function costTwins(heap: Heap): AllCostKernels {
  const [sad, satd, sse] = costsOver(heap.u8);
  const [sadWide, satdWide, sseWide] = costsOver(heap.u16);
  return { sad, satd, sse, sadWide, satdWide, sseWide };
}
