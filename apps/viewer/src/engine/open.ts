import { open, type Media } from '@x/convert/open';
import { CodecError, unsupported } from '@x/core';
import { browserCodecs } from '@x/player/decoding';
import { browserPictures } from './browser-pictures';
import type { Origin } from './clip';

/** Opens anything, by its content. A conversion leaves out the browser's sound decoders, since a copy loses nothing. */
export function openMedia(origin: Origin, isForPlaying = false): Promise<Media> {
  const codecs = [browserPictures, ...browserCodecs.filter(({ type }) => isForPlaying || type === 'video')];
  return open(origin, { codecs }).catch((error: unknown) => {
    const unknown = error instanceof CodecError && error.reason.includes('no container');
    throw unknown ? unsupported('it is not a video or picture of a kind that the viewer knows') : error;
  });
}
