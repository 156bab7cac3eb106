export { encodeAvif, type AvifOptions, type RgbaImage } from './avif';
export { Av1Encoder, type Av1EncoderOptions } from './encoder';
