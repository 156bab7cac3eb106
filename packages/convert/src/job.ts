import type { VideoConfig } from '@x/containers/lazy';
import type { EncoderOptions, PictureLayout, VideoCodec } from '@x/core';
import type { PictureInfo } from './input/media';
import type { Say } from './notes';
import type { ConvertOptions } from './options';
import type { OutputFormat } from './output/formats';
import type { Platform } from './platform';
import type { Threads } from './threads';

/** What the options ask for. */
export interface Plan {
  format: OutputFormat;
  /** Absent for uncompressed output. */
  codec: VideoCodec | undefined;
  options: ConvertOptions;
}

/** A conversion under way. */
export interface Job extends Plan {
  platform: Platform;
  threads: Threads;
  /** What the input says beyond its frames, once they are upright. */
  source: Partial<VideoConfig> & PictureInfo & { frameCount?: number; loops?: number };
  say: Say;
  /** In a segment: what the whole conversion's first frame was like. */
  firstLayout?: PictureLayout;
  /** In a segment: its own share of `bitrate`. */
  segmentRate?: Pick<EncoderOptions, 'bitrate' | 'levelBitrate'>;
}
