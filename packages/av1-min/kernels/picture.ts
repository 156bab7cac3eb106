// The module for still pictures: src/portable without inter frames, and its kernels. Twin: src/plain/picture.ts.
export { cdefDirections, cdefError, cdefFilter } from './cdef';
export { convolve } from './convolve';
export {
  codeSuperblock,
  codeTokens,
  finishTile,
  listCdefBlocks,
  openKeyFrame,
  recordLiteral,
  recordUseWiener,
  startTile,
  tablesEnd,
  takeTokens,
} from './core';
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
export { appraise, quantise } from './quantise';
export { wienerStatistics } from './wiener';
