import type { Sink } from '@x/containers/lazy';
import type { ColorSpace, EncoderOptions, Frame, Rational } from '@x/core';
import type { OpenOptions, Selection } from './input/media';
import type { Note } from './notes';
import type { OutputName } from './output/formats';

/** What is written, and where. */
export interface OutputOptions {
  /** The kind of file: an extension, or a file name that ends in one. */
  to: OutputName | (string & {});
  /**
   * Streams the output, so that there are no `bytes`. A web stream is closed or aborted at the end. A `Sink` is left open,
   * and must be done with the bytes of a write when that resolves.
   */
  sink?: Sink | WritableStream<Uint8Array>;
  /** For a picture format: writes every frame, each to the sink for its number, from 1, and closes that if it can. */
  sequence?: (number: number) => Promise<Sink & { close?(): Promise<void> }>;
}

/** How {@link join} joins. {@link convert} takes all of this too. */
export interface JoinOptions extends OpenOptions, OutputOptions {
  /** `false` leaves the sound out. */
  audio?: boolean;
  /** Bits a second, for sound that is encoded as Opus: 6,000 to 510,000. */
  audioBitrate?: number;
  /** Receives the share that is done, from 0 to 1, and the frames so far. The share stays 0 while the length is unknown. */
  onProgress?: (share: number, frames: number) => void;
  /** Receives each note as it arises. */
  onNote?: (note: Note) => void;
}

type Encoding =
  'quality' | 'qp' | 'bitrate' | 'maxBitrate' | 'lossless' | 'preset' | 'keyInterval' | 'sceneCuts' | 'lowDelay';

/** How {@link convert} converts. `format` and `bitDepth` are the output's; by default, the nearest to the input's. */
export interface ConvertOptions extends JoinOptions, Selection, Pick<EncoderOptions, Encoding | 'format' | 'bitDepth'> {
  /** The video codec, instead of the output format's default. */
  codec?: string;
  /** Options of that codec's own, as its README names them. */
  codecOptions?: Record<string, unknown>;
  /** Scales to the largest size that fits within these sides and keeps the shape, with square pixels. */
  resize?: { width?: number; height?: number };
  /** Repeat the edge up to, or cut it down to, a size that the codec can hold. */
  pad?: boolean;
  crop?: boolean;
  /** What the input's samples mean, whatever it says itself. For RGB input, `matrix` and `fullRange` are the output's. */
  colorSpace?: ColorSpace;
  /** Plays the frames at this rate, which changes the speed and so leaves the sound out. */
  frameRate?: number | Rational;
  /** Writes AVIF as an animation. By default it is one if the input is an animated picture, or if `loops` is given. */
  animate?: boolean;
  /** How often an animation plays. By default, as often as the input does, or else `Infinity`. */
  loops?: number;
  /** Keeps a picture's Exif and XMP, in AVIF and PNG. They may hold a location, so by default they are dropped. */
  keepMetadata?: boolean;
  /** Also writes what a decoder will show, as `y4m`, `yuv` or `png`. */
  reconstruction?: OutputOptions;
  /** Receives, in display order, each frame of a video as it went into the encoder, and as a decoder will show it. */
  onEncoded?: (source: Frame, shown: Frame) => void;
}

/** What a conversion made. */
export interface Converted<Bytes = Uint8Array<ArrayBuffer> | undefined> {
  /** The file, unless it went to a `sink` or a `sequence`. */
  bytes: Bytes;
  /** The frames of video that were written. */
  frames: number;
  /** Everything that was dropped, changed or assumed. Lost frames have the code `damage`. */
  notes: Note[];
}

/** Options that name no place for the output, so that there are sure to be `bytes`. */
export type InMemory = { sink?: undefined; sequence?: undefined };

/** What a conversion will write. */
export interface OutputDescription {
  /** Without its dot. */
  extension: OutputName;
  mediaType: string;
  /** Of the video codec, or if there is none of the format. */
  title: string;
  /** One file holds one picture. */
  still: boolean;
}
