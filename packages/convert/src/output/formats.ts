import type { OutputContainer } from '@x/containers/lazy';
import { invalidOption, type VideoCodec } from '@x/core';

/** The kinds of file that can be written, by their extensions. */
export type OutputName =
  | 'webm'
  | 'mp4'
  | 'mkv'
  | 'mov'
  | 'avi'
  | 'rmhd'
  | 'rm'
  | 'rmvb'
  | 'ivf'
  | 'obu'
  | 'y4m'
  | 'yuv'
  | 'avif'
  | 'png'
  | 'bmp'
  | 'wav';

export interface OutputFormat {
  name: OutputName;
  title: string;
  mediaType: string;
  /** Absent where no muxer takes packets. */
  container?: OutputContainer;
  /** The video that is encoded into it; the first is the default. */
  codecs: string[];
  /** What it holds as `raw`. */
  uncompressed: Pick<VideoCodec, 'formats' | 'bitDepths'>;
  /** One file holds one picture. */
  still?: boolean;
  /** What it can say of the samples. */
  tags: ('matrix' | 'range' | 'primaries' | 'transfer')[];
  /** It has timestamps, and so can hold a varying frame rate. */
  timed?: boolean;
}

type Traits = Pick<OutputFormat, 'title' | 'codecs'> & Partial<OutputFormat>;

const ALL_TAGS: OutputFormat['tags'] = ['matrix', 'range', 'primaries', 'transfer'];
/** The depths that Y4M readers know. */
const RAW_DEPTHS = [8, 9, 10, 12, 14, 16];
const REALMEDIA: Traits = {
  title: 'RealMedia',
  mediaType: 'application/vnd.rn-realmedia',
  container: 'realmedia',
  codecs: ['rv60'],
  timed: true,
};

const FORMATS: Record<OutputName, Traits> = {
  y4m: {
    title: 'Y4M',
    container: 'y4m',
    codecs: ['raw'],
    uncompressed: { formats: ['I420', 'I422', 'I444', 'I411', 'I400'], bitDepths: RAW_DEPTHS },
    tags: ['range'],
  },
  yuv: {
    title: 'raw YUV',
    codecs: ['raw'],
    uncompressed: { formats: ['I420', 'I422', 'I444', 'I411', 'I410', 'I400'], bitDepths: RAW_DEPTHS },
  },
  png: {
    title: 'PNG',
    mediaType: 'image/png',
    codecs: ['raw'],
    uncompressed: { formats: ['RGBA'], bitDepths: [8, 16] },
    still: true,
    tags: ['primaries', 'transfer'],
  },
  bmp: { title: 'BMP', mediaType: 'image/bmp', container: 'bmp', codecs: ['raw', 'btic1h'], still: true },
  avif: { title: 'AVIF', mediaType: 'image/avif', codecs: ['av1'], still: true, tags: ALL_TAGS },
  avi: { title: 'AVI', mediaType: 'video/x-msvideo', container: 'avi', codecs: ['snow', 'rv60', 'btic1h'] },
  rmhd: REALMEDIA,
  rm: REALMEDIA,
  rmvb: REALMEDIA,
  ivf: { title: 'IVF', container: 'ivf', codecs: ['av1'], tags: ALL_TAGS, timed: true },
  obu: { title: 'OBU', container: 'obu', codecs: ['av1'], tags: ALL_TAGS },
  mp4: { title: 'MP4', mediaType: 'video/mp4', container: 'mp4', codecs: ['av1'], tags: ALL_TAGS, timed: true },
  webm: { title: 'WebM', mediaType: 'video/webm', container: 'webm', codecs: ['av1'], tags: ALL_TAGS, timed: true },
  mkv: {
    title: 'Matroska',
    mediaType: 'video/matroska',
    container: 'matroska',
    codecs: ['snow', 'rv60', 'btic1h', 'av1'],
    tags: ALL_TAGS,
    timed: true,
  },
  mov: {
    title: 'MOV',
    mediaType: 'video/quicktime',
    container: 'mov',
    codecs: ['snow', 'btic1h'],
    tags: ['matrix', 'primaries', 'transfer'],
    timed: true,
  },
  wav: { title: 'WAV', mediaType: 'audio/wav', codecs: [] },
};

export function allFormats(): OutputFormat[] {
  const uncompressed = { formats: ['RGBA'], bitDepths: [8] } as const;
  return Object.entries(FORMATS).map(([name, traits]) => ({
    name: name as OutputName,
    mediaType: 'application/octet-stream',
    uncompressed,
    tags: [],
    ...traits,
  }));
}

/** Whether frames keep their times in it, by timestamps or as in AVI by repeating. */
export function keepsTimes({ timed, name }: OutputFormat): boolean {
  return timed ?? name === 'avi';
}

/** The extensions of the formats that pass a test, for a message. */
export function extensions(test: (format: OutputFormat) => boolean = () => true): string[] {
  return allFormats().flatMap((format) => (test(format) ? `.${format.name}` : []));
}

/** The format of an extension, or of a file name that ends in one. */
export function findFormat(to: string): OutputFormat {
  if (typeof to !== 'string') throw invalidOption("`to` must name the output's format, such as 'webm'");
  const name = to.slice(to.lastIndexOf('.') + 1).toLowerCase();
  const format = allFormats().find((each) => each.name === name);
  if (!format) throw invalidOption(`the output must end in one of ${extensions().join(' ')}`);
  return format;
}

export function cannotHold({ title }: OutputFormat, codec: string, holds: (format: OutputFormat) => boolean): Error {
  const others = extensions(holds);
  return invalidOption(`${title} cannot hold ${codec} video${others.length ? `; use ${others.join(' ')}` : ''}`);
}
