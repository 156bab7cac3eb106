import type { Heap } from '@x/core';
import { searchBand } from '../portable/band-search';
import { bindPortable } from '../portable/plain-machine';
import { writeStream } from '../portable/stream-writer';
import { plainFit, type FitKernels } from './fit';
import { plainMatch, type MatchKernels } from './match';
import { plainPaint, type PaintKernels } from './paint';

/** All of the encoder's kernels. */
export interface SearchKernels extends FitKernels, MatchKernels, PaintKernels {
  setUpSearch(scratch: number, stride: number): void;
  searchBand: typeof searchBand;
  writeStream: typeof writeStream;
}

/** The plain twins of kernels/encoder.ts. */
export function plainSearch(heap: Heap): SearchKernels {
  const layout = { scratch: 0, stride: 0 };
  const pixelKernels = { ...plainFit(heap, layout), ...plainMatch(heap, layout) };
  return {
    ...plainPaint(heap),
    ...pixelKernels,
    setUpSearch: (scratch, stride) => void Object.assign(layout, { scratch, stride }),
    ...bindPortable({ searchBand, writeStream }, heap, pixelKernels),
  };
}
