// `open` without the rest, for a player. Some bundlers cannot tell that it needs none of that.
import type { Input, Media, OpenOptions } from './input/media';
import { openOn } from './input/open';

export { codecs, codecTitle } from './codecs';
export type {
  FrameRequest,
  FrameSource,
  Input,
  Media,
  OpenOptions,
  PictureCodec,
  Selection,
  SoundRequest,
} from './input/media';

/** Opens a file by its content, for its tracks, frames and sound. */
export function open(file: Input, options?: OpenOptions): Promise<Media> {
  return openOn({}, file, options);
}
