export { Rv60Decoder } from './decoder';
