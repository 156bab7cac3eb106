import type { Frame } from '@x/core';
import binary from '../generated/picture';
import type { PictureModule } from '../plain/picture';
import { encodeAvifWith } from './encode';
import type { InterleavedImage, RgbaImage } from './input';
import type { AvifOptions } from './options';
import type { ModuleLoader } from './tile-encoder';

export type { AvifOptions, InterleavedImage, RgbaImage };

/** The plain path is fetched only if it is needed. */
const loadPictureModule: ModuleLoader = async (heap) =>
  heap.load<PictureModule | undefined>(binary, () => undefined) ??
  (await import('../plain/picture')).plainPictureModule(heap);

/**
 * Encodes a picture as an AVIF file. The work is done in slices, between which the event loop runs, so the picture's
 * samples must stay as they are until the promise settles. Wrong arguments reject with a `CodecError`.
 */
export function encodeAvif(
  image: InterleavedImage | Frame,
  options: AvifOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return encodeAvifWith(loadPictureModule, image, options);
}
