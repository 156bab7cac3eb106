export { readBlocks } from './shared/blocks';
export { dequantise, readBand, scatterBand } from './shared/coefficients';
export { inversePass } from './shared/inverse-wavelet';
export { filterTiles } from './shared/lattice';
export { addResidual, extendRows, packRows } from './shared/output';
export { blendRow } from './shared/prediction';
export { writeSources } from './shared/sources';
