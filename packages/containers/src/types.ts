import type { CodecError, ColorSpace, Limits, Packet, PixelFormat, Rational } from '@x/core';
import type { Source } from './io/source';

/** What a muxer needs to know of the video, and what a demuxer knows of it. */
export interface VideoConfig {
  /**
   * `snow`, `rv60`, `btic1h`, `av1`, or `raw`, whose packets are packed planes for `createFrame`. Other codecs go by
   * their usual short name in lower case (`h264`, `rv30`), or by the file's own tag.
   */
  codec: string;
  width: number;
  height: number;
  frameRate?: Rational;
  /** For muxers: the frames do not all lie on the grid of `frameRate`, so their own timestamps are to be kept. */
  variableRate?: boolean;
  /** Known for `raw`; other codecs say it in their frames. */
  format?: PixelFormat;
  bitDepth?: number;
  colorSpace?: ColorSpace;
  /** The width of a pixel over its height. */
  pixelAspect?: Rational;
  fieldOrder?: 'top-first' | 'bottom-first' | 'mixed';
}

/** A video track. Its counts come from headers, which may lie. */
export interface VideoTrack extends VideoConfig {
  type: 'video';
  frameCount?: number;
  /** In microseconds. */
  duration?: number;
}

/** A track that we describe and do not read. */
export interface OtherTrack {
  type: 'audio' | 'other';
  codec: string;
  sampleRate?: number;
  channels?: number;
}

/** Any track of a file. */
export type Track = VideoTrack | OtherTrack;

/** How {@link Demuxer.packets} reads. */
export interface ReadOptions {
  /** Start at the last key frame at or before this time, in microseconds. */
  start?: number;
  /** Told of each cut or damaged stretch, after which reading goes on if it can. Without it, damage is thrown. */
  onDamage?: (error: CodecError) => void;
}

/** An open file. Text in it comes from the file: escape it before showing it. */
export interface Demuxer {
  /** `avi`, `realmedia`, `matroska`, `webm`, `mov`, `mp4`, `avif`, `nut`, `ivf`, `obu`, `y4m` or `bmp`. */
  container: string;
  tracks: Track[];
  /** The first video track, which is the one that `packets` reads. */
  video: VideoTrack | undefined;
  metadata: Record<string, string>;
  /** The packets in decoding order. An empty one means that the picture before it repeats. */
  packets(options?: ReadOptions): AsyncGenerator<Packet, void>;
}

/** A container that can be recognised and read. */
export interface InputFormat {
  /** Whether a file is one, judged by its first 64 bytes or as many as it has. */
  recognises(head: Uint8Array): boolean;
  open(source: Source, limits?: Limits): Promise<Demuxer>;
}

/** A file being written. Await each call before the next. */
export interface Muxer {
  /** Takes packets in decoding order. */
  write(packet: Packet): Promise<void>;
  /** Writes the index and fills in the headers. The sink is left open. */
  finish(): Promise<void>;
}
