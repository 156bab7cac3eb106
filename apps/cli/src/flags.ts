import type { ConvertOptions, OpenOptions, Selection } from '@x/convert';
import type { ColorSpace, Limits, PixelFormat, Preset, Rational } from '@x/core';

/** The flags of every command that reads a file. Times are in microseconds. */
export interface ReadFlags extends Limits {
  simd?: boolean;
  threads?: number;
  quiet?: boolean;
  track?: number;
  audioTrack?: number;
  start?: number;
  frames?: number;
  from?: number;
  to?: number;
  json?: boolean;
  /** Set by a command that wants no pixels. */
  headersOnly?: boolean;
}

export interface ConvertFlags extends ReadFlags {
  overwrite?: boolean;
  codec?: string;
  quality?: number;
  qp?: number;
  bitrate?: number;
  maxBitrate?: number;
  tune?: string;
  lossless?: boolean;
  preset?: Preset;
  keyint?: number;
  sceneCuts?: boolean;
  lowDelay?: boolean;
  recon?: string;
  format?: PixelFormat;
  depth?: number;
  matrix?: keyof typeof MATRICES;
  range?: 'full' | 'limited';
  primaries?: keyof typeof PRIMARIES;
  transfer?: keyof typeof TRANSFERS;
  fps?: Rational;
  resize?: ConvertOptions['resize'];
  pad?: boolean;
  crop?: boolean;
  audio?: boolean;
  audioBitrate?: number;
  animate?: boolean;
  loops?: number;
  keepMetadata?: boolean;
  outDir?: string;
  as?: string;
  /** Options of one codec's encoder, by their names in its package. */
  set?: Record<string, unknown>;
}

// What the colour flags take, and the library's name for each.
export const MATRICES = { bt601: 'smpte170m', bt709: 'bt709', bt2020: 'bt2020-ncl' } as const;
export const PRIMARIES = {
  bt709: 'bt709',
  bt470bg: 'bt470bg',
  smpte170m: 'smpte170m',
  bt2020: 'bt2020',
  p3: 'smpte432',
  smpte432: 'smpte432',
} as const;
export const TRANSFERS = {
  bt709: 'bt709',
  smpte170m: 'smpte170m',
  srgb: 'iec61966-2-1',
  linear: 'linear',
  pq: 'pq',
  hlg: 'hlg',
} as const;

export function openOptions({
  simd,
  threads,
  track,
  audioTrack,
  maxSide,
  maxPixels,
  maxPacketBytes,
}: ReadFlags): OpenOptions {
  return { simd, threads, track, audioTrack, limits: { maxSide, maxPixels, maxPacketBytes } };
}

export function selection({ start, frames, from, to }: ReadFlags): Selection {
  return { startFrame: start, maxFrames: frames, startTime: from, endTime: to };
}

export function convertOptions(flags: ConvertFlags): Omit<ConvertOptions, 'to'> {
  const { codec, quality, qp, bitrate, maxBitrate, lossless, preset, sceneCuts, lowDelay } = flags;
  const { format, resize, pad, crop, audio, audioBitrate, matrix, range, primaries, transfer } = flags;
  const colorSpace: ColorSpace = {
    matrix: matrix && MATRICES[matrix],
    fullRange: range && range === 'full',
    primaries: primaries && PRIMARIES[primaries],
    transfer: transfer && TRANSFERS[transfer],
  };
  return {
    ...openOptions(flags),
    ...selection(flags),
    ...{ codec, quality, qp, bitrate, maxBitrate, lossless, preset, sceneCuts, lowDelay },
    ...{ format, resize, pad, crop, audio, audioBitrate, colorSpace },
    ...{ animate: flags.animate, loops: flags.loops, keepMetadata: flags.keepMetadata },
    ...{
      keyInterval: flags.keyint,
      bitDepth: flags.depth,
      frameRate: flags.fps,
      codecOptions: flags.tune ? { ...flags.set, tune: flags.tune } : flags.set,
    },
  };
}
