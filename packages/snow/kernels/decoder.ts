export { dequantise, readBand } from './shared/coefficients';
export { inversePass } from './shared/inverse-wavelet';
export { filterCentre, filterHalf } from './shared/lattice';
export { addResidual, blendRow, extendRows } from './shared/prediction';
export { writeSources } from './shared/sources';
