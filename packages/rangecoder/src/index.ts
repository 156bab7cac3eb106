export { SnowRangeDecoder } from './snow-decoder';
export { SnowRangeEncoder } from './snow-encoder';
export { SNOW_TRANSITIONS } from './snow-states';
