import type { Heap } from '@x/core';
import binary from './generated/costs';
import { costTwins, type BlockCost } from './plain/costs';

/** Block costs at any size from 1x1 to 256x256. They may read, and ignore, 15 bytes past the end of each row. */
export interface CostKernels {
  /** The sum of absolute differences. */
  sad: BlockCost;
  /** Half the sum of the absolute 4x4 Hadamard coefficients of the difference. Leftover rows and columns add their SAD. */
  satd: BlockCost;
  /** The sum of squared differences. It takes whole planes too. */
  sse: BlockCost;
}

/** Binds the cost kernels to a heap, for samples of one byte, or of two bytes holding up to 12 bits. */
export function loadCosts(heap: Heap, bytesPerSample: 1 | 2 = 1): CostKernels {
  const { sad, satd, sse, sadWide, satdWide, sseWide } = heap.load(binary, costTwins);
  return bytesPerSample === 1 ? { sad, satd, sse } : { sad: sadWide, satd: satdWide, sse: sseWide };
}
