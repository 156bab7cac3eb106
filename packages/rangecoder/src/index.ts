export { SnowRangeDecoder } from './snow-decoder';
export { SnowRangeEncoder, type SnowMessageStart } from './snow-encoder';
export { SNOW_TRANSITIONS } from './snow-states';
export { adaptAv1Cdf } from './av1-cdf';
export { Av1SymbolDecoder } from './av1-decoder';
export { Av1SymbolEncoder } from './av1-encoder';
export { Btic1hRangeDecoder, Btic1hRangeEncoder } from './btic1h';
