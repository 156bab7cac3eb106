import * as containers from '@x/containers';
import type { Muxer, Sink, VideoConfig } from '@x/containers';
import { extname } from 'node:path';
import { usageError } from '../failure';
import type { CodecName } from '../flags';

type MuxerClass = new (sink: Sink, video: VideoConfig) => Muxer;

/** A kind of output file. */
export interface Target {
  title: string;
  /** What it can hold; the first is the default. */
  codecs: (CodecName | 'raw')[];
  /** One file holds one picture. */
  still?: boolean;
  /** What it can say of YUV samples. */
  tags?: ('matrix' | 'range')[];
  /** It has timestamps, and so can hold a varying frame rate. */
  timed?: boolean;
  /** It can say that pixels are not square. */
  aspect?: boolean;
  /** Absent for PNG and AVIF, which are not written from packets. */
  muxer?: () => MuxerClass | Promise<MuxerClass>;
}

class BareMuxer implements Muxer {
  constructor(private readonly sink: Sink) {}
  write = ({ data }: { data: Uint8Array }): Promise<void> => this.sink.write(data);
  finish = (): Promise<void> => Promise.resolve();
}

const mediabunny = (name: 'Mp4' | 'Webm' | 'Matroska' | 'Mov'): Pick<Target, 'timed' | 'aspect' | 'muxer'> => ({
  timed: true,
  aspect: true,
  muxer: async () => (await import('@x/containers/mediabunny'))[`${name}Muxer`],
});
const ALL_TAGS: Target['tags'] = ['matrix', 'range'];
const REALMEDIA: Target = { title: 'RealMedia', codecs: ['rv60'], timed: true, muxer: () => containers.RealMediaMuxer };

const TARGETS: Record<string, Target | undefined> = {
  '.y4m': { title: 'Y4M', codecs: ['raw'], tags: ['range'], aspect: true, muxer: () => containers.Y4mMuxer },
  '.yuv': { title: 'raw YUV', codecs: ['raw'], muxer: () => BareMuxer },
  '.png': { title: 'PNG', codecs: ['raw'], still: true },
  '.bmp': { title: 'BMP', codecs: ['raw', 'btic1h'], still: true, muxer: () => containers.BmpMuxer },
  '.avif': { title: 'AVIF', codecs: ['av1'], still: true, tags: ALL_TAGS },
  '.avi': { title: 'AVI', codecs: ['snow', 'rv60', 'btic1h'], aspect: true, muxer: () => containers.AviMuxer },
  '.rmhd': REALMEDIA,
  '.rm': REALMEDIA,
  '.rmvb': REALMEDIA,
  '.ivf': { title: 'IVF', codecs: ['av1'], tags: ALL_TAGS, timed: true, muxer: () => containers.IvfMuxer },
  '.obu': { title: 'OBU', codecs: ['av1'], tags: ALL_TAGS, muxer: () => containers.ObuMuxer },
  '.mp4': { title: 'MP4', codecs: ['av1'], tags: ALL_TAGS, ...mediabunny('Mp4') },
  '.webm': { title: 'WebM', codecs: ['av1'], tags: ALL_TAGS, ...mediabunny('Webm') },
  '.mkv': { title: 'Matroska', codecs: ['snow', 'rv60', 'btic1h', 'av1'], tags: ALL_TAGS, ...mediabunny('Matroska') },
  '.mov': { title: 'MOV', codecs: ['snow', 'btic1h'], tags: ['matrix'], ...mediabunny('Mov') },
};

/** The kind of file that a name asks for, checked against the codec if one is given. */
export function targetFor(path: string, codec?: string): Target {
  const target = TARGETS[path === '-' ? '.y4m' : extname(path).toLowerCase()];
  if (!target) throw usageError(`${path}: the output must end in one of ${Object.keys(TARGETS).join(' ')}`);
  const holds = (each: Target | undefined): boolean => each?.codecs.some((name) => name === codec) ?? false;
  if (codec === undefined || holds(target)) return target;
  const others = Object.keys(TARGETS).filter((extension) => holds(TARGETS[extension]));
  throw usageError(`${target.title} cannot hold ${codec} video${others.length ? `; use ${others.join(' ')}` : ''}`);
}
