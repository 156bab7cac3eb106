import type { AudioTrack, Input as FileInput, MediaDemuxer, Track, VideoTrack } from '@x/containers/lazy';
import type { AudioCodec, AudioSamples, CodecError, Frame, Limits, Packet, VideoCodec, WorkerPool } from '@x/core';

/** Bytes, a Blob, a URL, a stream, a `Source`, in Node a path, or frames of your own. */
export type Input = FileInput | FrameSource;

/** What a picture file holds beside its pixels. */
export interface PictureInfo {
  /** The ICC profile that the colours are in. */
  iccProfile?: Uint8Array;
  /** From its TIFF header on. It and `xmp` describe the frames as they are given, so their orientation is 1. */
  exif?: Uint8Array;
  xmp?: Uint8Array;
  /** What reading it leaves out. Each completes the sentence "left out of the input:". */
  omissions?: string[];
}

/** A frame of a sequence of picture files has its own file's `info`. */
export type SourceFrame = Frame & { info?: PictureInfo };

/** Frames that come from no container of ours: a picture, a sequence of pictures, or something that is drawn. */
export interface FrameSource extends PictureInfo {
  video: VideoTrack;
  /** What kind of file they come from, such as `png`. */
  container?: string;
  /** Only for an animated picture: how often it plays, which may be `Infinity`. */
  loops?: number;
  /** The frames from number `startFrame` on, with their times. */
  frames(request: {
    startFrame: number;
    onDamage: (error: CodecError) => void;
  }): AsyncIterable<SourceFrame> | Iterable<SourceFrame>;
}

/** Describes a reader of picture files, such as the browser's. */
export interface PictureCodec {
  type: 'picture';
  /** Whether it reads a file, judged by the first 64 bytes or as many as there are. */
  recognises(head: Uint8Array): boolean;
  /** Reads the headers of a whole file. It should check the size against `limits` before it decodes. */
  open(bytes: Uint8Array, options: { limits?: Limits }): Promise<FrameSource>;
}

/** How {@link open} opens a file. */
export interface OpenOptions {
  /** The video track, as an index into `tracks`. By default, the first that can be decoded. */
  track?: number;
  /** The audio track, as an index into `tracks`. */
  audioTrack?: number;
  /** Decoders that are not ours. They go before ours of the same name. */
  codecs?: readonly (VideoCodec | AudioCodec | PictureCodec)[];
  /** How many worker threads Node starts for a large job; by default one a core, up to 8. The result is the same. */
  threads?: number;
  /** Workers to use instead, whose script imports `@x/convert/worker`. A browser has threads only this way. */
  pool?: WorkerPool;
  /** `false` runs the plain TypeScript path. The result is the same. */
  simd?: boolean;
  limits?: Limits;
  /** Stops the work, which then fails with the signal's reason. */
  signal?: AbortSignal;
}

/** A stretch of a file. Times are in microseconds, on the clock of its frames' timestamps. */
export interface Selection {
  /** The first frame, counted from 0. */
  startFrame?: number;
  /** Instead of `startFrame`: the first frame is the first that starts at or after this time. */
  startTime?: number;
  maxFrames?: number;
  /** The last frame is the last that starts before this time. */
  endTime?: number;
}

/** Which frames {@link Media.frames} gives, and how. */
export interface FrameRequest extends Selection {
  /** Told of each lost frame and damaged stretch, after which reading goes on. Without it, damage is thrown. */
  onDamage?: (error: CodecError) => void;
  /** Crop, turn and flip each frame as the track says. Otherwise frames are as they were coded. */
  upright?: boolean;
  /** Hand out views that the next frame overwrites, which saves a copy. They may be of shared memory. */
  reuseFrames?: boolean;
  /** Attach a `report` of the block decisions to each frame. */
  inspect?: boolean;
  /** `false` decodes on the calling thread. */
  threaded?: boolean;
  /** Receives the sound's packets in the same pass, in the file's order. */
  onAudio?: (packet: Packet) => void | Promise<void>;
  /** Told of damage to those packets. */
  onAudioDamage?: (error: CodecError) => void;
}

/** Which samples {@link Media.sound} gives. They are cut to the sample. */
export interface SoundRequest extends Pick<Selection, 'startTime' | 'endTime'> {
  /** Told of each damaged stretch, which becomes silence. Without it, damage is thrown. */
  onDamage?: (error: CodecError) => void;
}

/** What a worker needs to open a file for itself. @internal */
export interface Origin {
  /** A string is a path. */
  file: string | Blob | Uint8Array;
  options: Pick<OpenOptions, 'track' | 'limits' | 'simd'>;
}

/** An open file. Text in it comes from the file: escape it before showing it. */
export interface Media extends PictureInfo {
  /** As a demuxer names it, or for a picture its kind. */
  container: string;
  tracks: Track[];
  /** The tracks that `frames` and `sound` read. */
  video: VideoTrack | undefined;
  audio: AudioTrack | undefined;
  metadata: Record<string, string>;
  /** In bytes, if it is known. */
  size: number | undefined;
  /** Whether it can be read more than once, unlike a stream. */
  seekable: boolean;
  /** What decodes each track. Pictures and uncompressed video need none. */
  videoCodec: VideoCodec | undefined;
  audioCodec: AudioCodec | undefined;
  /** Why there are no frames to be had, if so. `frames` then throws it. */
  problem: CodecError | undefined;
  /** For packets. Only a container has one. */
  demuxer?: MediaDemuxer;
  /** @internal */
  origin?: Origin;
  /** Only for an animated picture: how often it plays, which may be `Infinity`. */
  loops?: number;
  /** What reading it leaves out, beyond other tracks. */
  omissions: string[];
  /** Frames in display order. Each call reads by itself, so a seek is a new call. */
  frames(request?: FrameRequest): AsyncGenerator<Frame, void>;
  /** The decoded sound. Its timestamps are the file's, which may drift a little against the count of samples. */
  sound(request?: SoundRequest): AsyncGenerator<AudioSamples, void>;
  /** Closes the file and the workers that `open` started. */
  close(): Promise<void>;
}
