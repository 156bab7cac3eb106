import type { Heap } from '@x/core/kit';
import { plainBaseMachine } from '@x/presets/machine';
import { cdefKernels, type CdefKernels } from './cdef';
import { chromaFromLumaKernels, type ChromaFromLumaKernels } from './chroma-from-luma';
import { convolveKernels, type ConvolveKernels } from './convolve';
import { deblockKernels, type DeblockKernels } from './deblock';
import { directionalKernels, type DirectionalKernels } from './directional';
import { distortionKernels, type DistortionKernels } from './distortion';
import { forwardKernels, type ForwardKernels } from './forward';
import { intraKernels, type IntraKernels } from './intra';
import { inverseKernels, type InverseKernels } from './inverse';
import { levelKernels, type LevelKernels } from './levels';
import { planeKernels, type PlaneKernels } from './planes';
import { quantiseKernels, type QuantiseKernels } from './quantise';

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
  QuantiseKernels;

/** The `Machine` of src/portable as TypeScript. */
export type PlainMachine = BaseMachine & PictureKernels;

export function plainMachine(heap: Heap): PlainMachine {
  const base = plainBaseMachine(heap);
  return {
    ...base,
    ...cdefKernels(heap),
    ...chromaFromLumaKernels(heap),
    ...convolveKernels(heap),
    ...deblockKernels(heap),
    ...directionalKernels(heap),
    ...distortionKernels(heap),
    ...forwardKernels(heap),
    ...intraKernels(heap),
    ...inverseKernels(base),
    ...levelKernels(base),
    ...planeKernels(heap),
    ...quantiseKernels(heap),
  };
}
