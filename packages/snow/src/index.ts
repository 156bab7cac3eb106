export { SnowDecoder, type SnowDecoderOptions } from './decoder';
export { SnowEncoder, type SnowEncoderOptions, type SnowTools } from './encoder';
