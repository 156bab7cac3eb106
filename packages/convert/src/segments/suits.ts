import { codecs } from '../codecs';
import type { Media } from '../input/media';
import type { Job } from '../job';

/** Shorter jobs do better when the workers share each frame. */
const LEAST_INTERVALS = 4;
const LEAST_FRAMES = 64;
const LEAST_PIXELS = 2 ** 23;
/** A segment's packets are held until it is done, and lossless ones are about as large as its pixels. */
const MOST_LOSSLESS_PIXELS = 2 ** 26;

/** Whether a job is long enough for segments, and a worker could do one with nothing but the file. */
export function suitsSegments({ video, videoCodec }: Media, { codec, format, options, source }: Job): boolean {
  const { keyInterval = 240, bitrate, lossless, lowDelay, reconstruction, onEncoded } = options;
  const { frameCount = 0, frameRate } = source;
  if (!video || !codec || format.still || !format.container || lowDelay || reconstruction || onEncoded) return false;
  // A rate that is out of range is left for the encoder to refuse.
  if (bitrate !== undefined && !(bitrate >= 1 && bitrate <= 1e11)) return false;
  // Each segment would start with an empty buffer.
  if (options.maxBitrate) return false;
  if (!codecs.includes(codec) || (videoCodec && !codecs.includes(videoCodec))) return false;
  // On a finer grid, a frame's place in AVI depends on the frames before it.
  if (format.name === 'avi' && frameRate !== video.frameRate && options.frameRate === undefined) return false;
  const pixels = video.width * video.height;
  if (lossless && pixels * keyInterval > MOST_LOSSLESS_PIXELS) return false;
  return frameCount >= Math.max(LEAST_FRAMES, LEAST_INTERVALS * keyInterval) && pixels * frameCount >= LEAST_PIXELS;
}
