import type { PictureCodec } from '@x/convert/open';
import { checkPictureSize, invalidData } from '@x/core';
import { drawnFrame } from '@x/player/decoding';

const PICTURE_KINDS = {
  png: /^.PNG/,
  jpeg: /^\xff\xd8\xff/,
  gif: /^GIF8/,
  webp: /^RIFF.{4}WEBP/s,
  avif: /^.{4}ftypavif/s,
};

function pictureKind(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 16));
  return Object.entries(PICTURE_KINDS).find(([, pattern]) => pattern.test(head))?.[0];
}

/** The browser's picture decoders, as a descriptor for @x/convert. */
export const browserPictures: PictureCodec = {
  type: 'picture',
  recognises: (head) => pictureKind(head) !== undefined,
  async open(bytes) {
    const kind = pictureKind(bytes) ?? '';
    const bitmap = await createImageBitmap(new Blob([new Uint8Array(bytes)]), { premultiplyAlpha: 'none' }).catch(
      () => {
        throw invalidData(`the browser cannot decode this ${kind.toUpperCase()} picture, which may be damaged`);
      },
    );
    const { width, height } = bitmap;
    checkPictureSize(width, height);
    const frame = drawnFrame(bitmap, width, height);
    bitmap.close();
    return {
      container: kind,
      video: { type: 'video', codec: kind === 'avif' ? 'av1' : kind, width, height, frameCount: 1 },
      frames: ({ startFrame }) => (startFrame === 0 ? [frame] : []),
    };
  },
};
