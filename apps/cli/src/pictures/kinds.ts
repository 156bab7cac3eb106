import type { PictureCodec } from '@x/convert';
import { kindOf, type Kind } from './signatures';

/** Reads picture files as upright RGBA frames. Their pixels are decoded when they are asked for. */
export const pictures: PictureCodec = {
  type: 'picture',
  recognises: (head) => kindOf(head) !== undefined,
  async open(bytes, { limits }) {
    const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    return (await import('./read')).readPicture(file, kindOf(file) as Kind, limits);
  },
};

/** Leaves AVIF to its container's reader, which describes every track of an animation, but gives no pixels. */
export const picturesButAvif: PictureCodec = {
  ...pictures,
  recognises: (head) => pictures.recognises(head) && kindOf(head) !== 'avif',
};
