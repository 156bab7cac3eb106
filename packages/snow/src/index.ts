export { SnowDecoder, type SnowDecoderOptions } from './decoder';
