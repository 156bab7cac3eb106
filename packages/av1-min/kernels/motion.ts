// The kernels that only video needs. Their plain twins in src/plain/ carry the full descriptions.
export { denoiseApply, denoiseGather } from './denoise';
export { average, blendOverlap, combine, motionGradient, warpBlock } from './inter';
export { walk } from './walk';
