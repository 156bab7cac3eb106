import type { Track, VideoTrack } from '@x/containers/lazy';
import type { CodecError, Frame, VideoCodec } from '@x/core';

/** A file from the user's computer, or the address of one beside the page. */
export type Origin = Blob | string;

/** One bar of the timeline. */
export interface FrameEntry {
  timestamp: number;
  bytes: number;
  type: 'I' | 'P' | 'B';
}

export interface ClipInfo {
  container: string;
  bytes: number;
  tracks: Track[];
  video: VideoTrack | undefined;
  /** The title of each track's codec. */
  titles: Record<string, string>;
  /** The track that is played, if one can be. */
  sound: Track | undefined;
  /** Whether it is a picture file. */
  isPicture: boolean;
  /** The codecs that it can be converted to. */
  encoders: Pick<VideoCodec, 'name' | 'title' | 'lossless' | 'formats'>[];
  metadata: Record<string, string>;
  frameCount: number;
  /** Of one frame, in microseconds. */
  frameDuration: number;
  /** In display order. A large file has none, since listing its frames would read all of it. */
  entries: FrameEntry[];
  /** Whether our own decoder shows it, and so can say how it was coded. */
  inspectable: boolean;
  /** Why no picture can be shown, if so. */
  problem?: string;
}

export interface NumberedFrame {
  index: number;
  frame: Frame;
}

/** An open video or picture. */
export interface Clip {
  info: ClipInfo;
  /** One sequence at a time, and each frame is valid until the next is asked for. */
  frames(
    start: number,
    inspect: boolean,
    onDamage: (error: CodecError) => void,
  ): AsyncGenerator<NumberedFrame, void> | Generator<NumberedFrame, void>;
}
