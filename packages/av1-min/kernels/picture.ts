// The kernels that every picture needs. Their plain twins in src/plain/ carry the full descriptions.
export { cdefDirections, cdefError, cdefFilter } from './cdef';
export { convolve } from './convolve';
export { deblockPlane, markEdges } from './deblock';
export { predictDirectional } from './directional';
export { copyBlock, grain, satd, sse } from './distortion';
export { forwardTransform, forwardWalshHadamard } from './forward';
export {
  fitContrast,
  gatherEdges,
  lumaContrast,
  predictDc,
  predictFromLuma,
  predictPaeth,
  predictRecursive,
  predictSmooth,
} from './intra';
export { reconstruct } from './inverse';
export { priceLevels, recordLevels } from './levels';
export { extendRows, widenSamples } from './planes';
export { appraise, quantize } from './quantize';
export { wienerStatistics } from './wiener';
