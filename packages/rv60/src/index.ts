export { Rv60Decoder } from './decoder';
export { Rv60Encoder } from './encoder';
