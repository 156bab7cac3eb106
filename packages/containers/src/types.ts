import type { AudioConfig, CodecError, ColorSpace, Limits, Packet, PixelFormat, Rational } from '@x/core';

/** The display on which HDR video was graded (SMPTE ST 2086). */
export interface MasteringDisplay {
  /** CIE 1931 chromaticities. */
  primaries?: Record<'red' | 'green' | 'blue' | 'white', [x: number, y: number]>;
  /** In candelas a square metre. */
  maxLuminance?: number;
  minLuminance?: number;
}

/** What a muxer needs to know of the video, and what a demuxer knows of it. */
export interface VideoConfig {
  /**
   * `snow`, `rv60`, `rv40`, `rv30`, `btic1h`, `av1`, or `raw`, whose packets are packed planes for `createFrame`. Other
   * codecs go by their usual short name in lower case (`h264`, `rv20`), or by the file's own tag.
   */
  codec: string;
  width: number;
  height: number;
  /** The codec's setup, such as RealVideo's private bytes or an `avcC` record. */
  description?: Uint8Array;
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
  /** The pixels to hide at each edge. A player crops, stretches by `pixelAspect`, rotates and flips, in that order. */
  crop?: { left: number; top: number; right: number; bottom: number };
  /** Clockwise, in degrees. */
  rotation?: 0 | 90 | 180 | 270;
  /** Whether left and right are exchanged after the rotation. */
  flip?: boolean;
  masteringDisplay?: MasteringDisplay;
  /** The brightest pixel and the brightest frame average, in candelas a square metre; 0 if unknown. */
  contentLight?: { maxCll: number; maxFall: number };
}

/** What a muxer takes: a {@link VideoConfig} whose frame rate may be a number, as for the encoders. */
export type VideoInit = Omit<VideoConfig, 'frameRate'> & { frameRate?: number | Rational };

/** A video track. Its counts come from headers, which may lie. */
export interface VideoTrack extends VideoConfig {
  type: 'video';
  frameCount?: number;
  /** In microseconds. */
  duration?: number;
  /** Whether an edit list cuts or repeats frames. The counts and the packets' times follow it. */
  edited?: boolean;
}

/** An audio track whose packets can be read. */
export interface AudioTrack extends AudioConfig {
  type: 'audio';
  /** The same as `numberOfChannels`. */
  channels: number;
  /** In microseconds, if a header says it. */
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
export type Track = VideoTrack | AudioTrack | OtherTrack;

/** How `openDemuxer` opens a file. */
export interface OpenOptions {
  limits?: Limits;
  /** The video to read, as an index into `tracks`. By default it is the first that is no cover picture or spare rate. */
  track?: number;
  /** Without `track`, a video track that passes this test comes before one that fails it. */
  prefer?: (track: VideoTrack) => boolean;
  /** The sound to read, as an index into `tracks`. By default it is the first that can be read. */
  audioTrack?: number;
}

/** How a reader passes on the sound that it meets among the video. */
export interface AudioListeners {
  /** Awaited for each packet of the sound, in the file's order. After a seek they begin a little early, to prime a decoder. */
  onAudio?: (packet: Packet) => void | Promise<void>;
  /** Told of damage to the sound alone, which is never thrown. */
  onAudioDamage?: (error: CodecError) => void;
}

/** How {@link Demuxer.packets} reads. */
export interface ReadOptions extends AudioListeners {
  /** Start at the last key frame at or before this time, in microseconds. */
  time?: number;
  /** @deprecated Use `time`, which means the same. */
  start?: number;
  /** Told of each cut or damaged stretch, after which reading goes on if it can. Without it, damage is thrown. */
  onDamage?: (error: CodecError) => void;
  /** Let each video packet overwrite the one before, which is quicker for large ones. */
  reusePackets?: boolean;
}

/** An open file. Text in it comes from the file: escape it before showing it. */
export interface Demuxer {
  /** `avi`, `realmedia`, `matroska`, `webm`, `mov`, `mp4`, `avif`, `nut`, `ivf`, `obu`, `y4m` or `bmp`. */
  container: string;
  tracks: Track[];
  /** The video track that `packets` reads. */
  video: VideoTrack | undefined;
  metadata: Record<string, string>;
  /** The video's packets in decoding order. An empty one means that the picture before it repeats. */
  packets(options?: ReadOptions): AsyncGenerator<Packet, void>;
}

/** An open file, with its sound. */
export interface MediaDemuxer extends Demuxer {
  /** The audio track that `audioPackets` and `onAudio` read. */
  audio: AudioTrack | undefined;
  /** The sound alone: a packet for each codec frame, with the container's times. What lies before time 0 is not played. */
  audioPackets(options?: Pick<ReadOptions, 'time' | 'onDamage'>): AsyncGenerator<Packet, void>;
}

/** A file being written. Await each call before the next. */
export interface Muxer {
  /** Takes the video's packets in decoding order. */
  write(packet: Packet): Promise<void>;
  /** Writes the index and fills in the headers. The sink is left open. */
  finish(): Promise<void>;
}

/** A file being written, which may have sound. It interleaves the two tracks, so either may run ahead. */
export interface MediaMuxer extends Muxer {
  /** Takes the sound's packets in order. */
  writeAudio(packet: Packet): Promise<void>;
}
