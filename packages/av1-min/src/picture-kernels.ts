import type { Heap } from '@x/core';
import binary from './generated/picture';
import { cdefKernels, type CdefKernels } from './plain/cdef';
import { chromaFromLumaKernels, type ChromaFromLumaKernels } from './plain/chroma-from-luma';
import { convolveKernels, type ConvolveKernels } from './plain/convolve';
import { deblockKernels, type DeblockKernels } from './plain/deblock';
import { directionalKernels, type DirectionalKernels } from './plain/directional';
import { distortionKernels, type DistortionKernels } from './plain/distortion';
import { forwardKernels, type ForwardKernels } from './plain/forward';
import { intraKernels, type IntraKernels } from './plain/intra';
import { inverseKernels, type InverseKernels } from './plain/inverse';
import { levelKernels, type LevelKernels } from './plain/levels';
import { planeKernels, type PlaneKernels } from './plain/planes';
import { quantizeKernels, type QuantizeKernels } from './plain/quantize';

/** The kernels that every picture needs. */
export type PictureKernels = CdefKernels &
  ChromaFromLumaKernels &
  ConvolveKernels &
  DeblockKernels &
  DirectionalKernels &
  DistortionKernels &
  ForwardKernels &
  IntraKernels &
  InverseKernels &
  LevelKernels &
  PlaneKernels &
  QuantizeKernels;

/** Binds the picture kernels, or their plain twins, to a heap. */
export function loadPictureKernels(heap: Heap): PictureKernels {
  return heap.load(binary, () => ({
    ...cdefKernels(heap),
    ...chromaFromLumaKernels(heap),
    ...convolveKernels(heap),
    ...deblockKernels(heap),
    ...directionalKernels(heap),
    ...distortionKernels(heap),
    ...forwardKernels(heap),
    ...intraKernels(heap),
    ...inverseKernels(heap),
    ...levelKernels(heap),
    ...planeKernels(heap),
    ...quantizeKernels(heap),
  }));
}
