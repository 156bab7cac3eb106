// The browser's decoders, as descriptors for @x/convert.
import { codecTitle, type PictureCodec } from '@x/convert/open';
import { checkPictureSize, invalidData, unsupported, type VideoCodec } from '@x/core';
import { drawnFrame } from './drawn-frame';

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

const pictures: PictureCodec = {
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

function throughWebCodecs(name: string): VideoCodec {
  const title = codecTitle(name);
  return {
    ...{ type: 'video', name, title, formats: [], bitDepths: [], sizeStep: 1, lossless: false, options: [] },
    async decoder(track) {
      if (typeof VideoDecoder === 'undefined')
        throw unsupported(`its video is ${title}, which needs WebCodecs, and the browser offers none on this page`);
      return new (await import('./browser-decoder')).BrowserDecoder(track, title);
    },
  };
}

/** All the video that WebCodecs has names for. */
export const browserCodecs = [pictures, ...['av1', 'h264', 'hevc', 'vp8', 'vp9'].map(throughWebCodecs)];
