import { invalidOption } from '@x/core';
import type { Media } from '../input/media';
import { keepsSound } from '../sound/plan';
import { findFormat, type OutputName } from './formats';

/** The more usual ones first. */
const CANDIDATES: OutputName[] = ['avif', 'bmp', 'webm', 'mp4', 'rmhd', 'avi', 'mkv'];

/** The usual kind of file for `media` in this codec: a picture format for a single frame, else one that keeps the sound. */
export function suggestOutput(media: Media, codec: string): OutputName {
  const isStill = media.video?.frameCount === 1 && !media.audio;
  const formats = CANDIDATES.map(findFormat).filter(
    ({ codecs, still }) => codecs.includes(codec) && (isStill || !still),
  );
  if (formats.length === 0) throw invalidOption(`there is no encoder for ${codec}`);
  return (formats.find((format) => keepsSound(format, media)) ?? formats[0]).name;
}
