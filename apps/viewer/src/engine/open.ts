import { blobSource, openDemuxer, urlSource, type Source, type VideoTrack } from '@x/containers';
import { checkPacketSize, checkPictureSize, CodecError, invalidData, unsupported } from '@x/core';
import type { Clip, NumberedFrame, Origin } from './clip';
import { drawnFrame } from './drawn-frame';
import { openVideo } from './video';

const PICTURE_KINDS = {
  png: /^.PNG/,
  jpeg: /^\xff\xd8\xff/,
  gif: /^GIF8/,
  webp: /^RIFF.{4}WEBP/s,
  avif: /^.{4}ftypavif/s,
};

/** A picture that the browser decodes itself. */
export async function openPicture(blob: Blob, kind: string): Promise<Clip> {
  const bitmap = await createImageBitmap(blob, { premultiplyAlpha: 'none' }).catch(() => {
    throw invalidData(`the browser cannot decode this ${kind.toUpperCase()} picture, which may be damaged`);
  });
  const { width, height } = bitmap;
  checkPictureSize(width, height);
  const frame = drawnFrame(bitmap, width, height);
  bitmap.close();
  const video: VideoTrack = { type: 'video', codec: kind === 'avif' ? 'av1' : kind, width, height };
  const entries = [{ timestamp: 0, bytes: blob.size, type: 'I' as const }];
  return {
    info: {
      container: kind,
      bytes: blob.size,
      tracks: [video],
      video,
      metadata: {},
      frameCount: 1,
      frameDuration: 40_000,
      entries,
      inspectable: false,
    },
    *frames(start): Generator<NumberedFrame, void> {
      if (start === 0) yield { index: 0, frame };
    },
  };
}

async function wholeFile(source: Source): Promise<Blob> {
  checkPacketSize(source.size ?? 0, {}, 'a picture');
  return new Blob([new Uint8Array(await source.read(0, source.size ?? 0))]);
}

/** Opens anything, by its content. */
export async function openClip(origin: Origin): Promise<Clip> {
  const source = typeof origin === 'string' ? await urlSource(origin) : blobSource(origin);
  const head = String.fromCharCode(...(await source.read(0, 16)));
  const kind = Object.entries(PICTURE_KINDS).find(([, pattern]) => pattern.test(head))?.[0];
  if (kind) return openPicture(await wholeFile(source), kind);
  const demuxer = await openDemuxer(source).catch((error: unknown) => {
    const unknown = error instanceof CodecError && error.reason.includes('no container');
    throw unknown ? unsupported('it is not a video or picture of a kind that the viewer knows') : error;
  });
  return openVideo(source, demuxer);
}
