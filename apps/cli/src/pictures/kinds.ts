import type { PictureCodec } from '@x/convert';

const SIGNATURES = {
  jpeg: /^\xff\xd8\xff/,
  png: /^\x89PNG/,
  webp: /^RIFF.{4}WEBP/s,
  gif: /^GIF8[79]a/,
  tiff: /^(II[*+]\0|MM\0[*+])/,
  avif: /^.{4}ftyp(avi[fs]|m(if|sf)1(.{4})+avi[fs])/s,
};

export type Kind = keyof typeof SIGNATURES;

function kindOf(file: Uint8Array): Kind | undefined {
  const head = String.fromCharCode(...file.subarray(0, 64));
  return (Object.keys(SIGNATURES) as Kind[]).find((kind) => SIGNATURES[kind].test(head));
}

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
