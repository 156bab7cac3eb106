import { codecTitle } from '@x/convert/open';
import { unsupported, type AudioCodec, type VideoCodec } from '@x/core';

function lacking(kind: string, title: string): Error {
  return unsupported(`its ${kind} is ${title}, which needs WebCodecs, and the browser offers none on this page`);
}

function videoCodec(name: string): VideoCodec {
  const title = codecTitle(name);
  return {
    ...{ type: 'video', name, title, formats: [], bitDepths: [], sizeStep: 1, lossless: false, options: [] },
    async decoder(track) {
      if (typeof VideoDecoder === 'undefined') throw lacking('video', title);
      return new (await import('./video-decoder')).BrowserDecoder(track, title);
    },
  };
}

function audioCodec(name: string): AudioCodec {
  const title = codecTitle(name);
  return {
    ...{ type: 'audio', name, title },
    async decoder(track) {
      if (typeof AudioDecoder === 'undefined') throw lacking('sound', title);
      return (await import('./audio-decoder')).BrowserAudioDecoder.open(track, title);
    },
  };
}

/** The browser's decoders of video and sound, as descriptors for @x/convert. */
export const browserCodecs: readonly (VideoCodec | AudioCodec)[] = [
  ...['av1', 'h264', 'hevc', 'vp8', 'vp9'].map(videoCodec),
  ...['aac', 'mp3', 'opus', 'flac', 'vorbis'].map(audioCodec),
];
