import type { Frame } from '@x/core';
import { encodeAvifWith } from './avif/encode';
import type { InterleavedImage, RgbaImage } from './avif/input';
import type { AvifOptions } from './avif/options';
import { loadVideoModule } from './encoding/video/module';

export { AnimatedAvifEncoder, type AnimatedAvifOptions } from './animation';
export { Av1Encoder, type Av1EncoderOptions } from './encoder';
export type { AvifOptions, InterleavedImage, RgbaImage };

// The video module can do all that the picture module does, so those who want both encoders get only that one.

/**
 * Encodes a picture as an AVIF file. The work is done in slices, between which the event loop runs, so the picture's
 * samples must stay as they are until the promise settles. Wrong arguments reject with a `CodecError`.
 */
export function encodeAvif(
  image: InterleavedImage | Frame,
  options: AvifOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return encodeAvifWith(loadVideoModule, image, options);
}
