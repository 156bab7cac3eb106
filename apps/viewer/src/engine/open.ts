import { open, type Media } from '@x/convert/open';
import { CodecError, unsupported } from '@x/core';
import { browserCodecs } from './browser-codecs';
import type { Origin } from './clip';

/** Opens anything, by its content. */
export function openMedia(origin: Origin): Promise<Media> {
  return open(origin, { codecs: browserCodecs }).catch((error: unknown) => {
    const unknown = error instanceof CodecError && error.reason.includes('no container');
    throw unknown ? unsupported('it is not a video or picture of a kind that the viewer knows') : error;
  });
}
