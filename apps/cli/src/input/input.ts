import type { Demuxer, Track, VideoTrack } from '@x/containers';
import type { CodecError, Frame } from '@x/core';
import type { ReadFlags } from '../flags';

/** Which frames to read, and who hears of those that are lost. */
export interface FrameRequest {
  start?: number;
  onDamage: (error: CodecError) => void;
  /** Set if each frame is done with before the next is asked for. */
  reuseFrames?: boolean;
  /** Set if an encoder has the workers, where decoding would wait behind its long jobs. */
  alone?: boolean;
}

/** A video file, a picture or a numbered sequence of pictures. */
export interface Input {
  /** For messages. */
  name: string;
  container: string;
  tracks: Track[];
  video: VideoTrack | undefined;
  metadata: Record<string, string>;
  /** Only a video file has one. */
  demuxer?: Demuxer;
  /** Whether it can be read more than once, unlike a pipe. */
  seekable: boolean;
  iccProfile?: Uint8Array;
  /** What reading it leaves out, beyond other tracks. */
  omissions: string[];
  frames(request: FrameRequest): AsyncGenerator<Frame, void> | Generator<Frame, void>;
  close(): Promise<void>;
}

/** How many frames `--start` and `--frames` should select, if the file says. */
export function expectedFrames({ video }: Pick<Input, 'video'>, { start = 0, frames }: ReadFlags): number | undefined {
  const { duration, frameRate } = video ?? {};
  const timed = duration && frameRate && Math.round((duration * frameRate.numerator) / frameRate.denominator / 1e6);
  const total = video?.frameCount ?? timed;
  return total ? Math.max(0, Math.min(total - start, frames ?? Infinity)) : frames;
}
