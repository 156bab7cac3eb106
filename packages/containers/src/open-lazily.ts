import { toSource, type Input } from './io/input';
import { toDemuxer } from './reader';
import { recognise, type OpenReader, type ReaderName } from './recognise';
import type { MediaDemuxer, OpenOptions } from './types';

const READERS: Record<ReaderName, () => Promise<OpenReader>> = {
  avi: async () => (await import('./avi/demuxer')).openAvi,
  realmedia: async () => (await import('./realmedia/demuxer')).openRealMedia,
  y4m: async () => (await import('./y4m/demuxer')).openY4m,
  matroska: async () => (await import('./matroska/demuxer')).openMatroska,
  nut: async () => (await import('./nut/demuxer')).openNut,
  ivf: async () => (await import('./av1/ivf')).openIvf,
  obu: async () => (await import('./av1/section5')).openObu,
  bmp: async () => (await import('./bmp/demuxer')).openBmp,
  mov: async () => (await import('./mov/demuxer')).openMov,
};

/** Recognises a file by its content, loads the one reader that it needs, and reads its headers. */
export async function openDemuxer(input: Input, options: OpenOptions = {}): Promise<MediaDemuxer> {
  const source = await toSource(input);
  const open = await READERS[await recognise(source)]();
  return toDemuxer(await open(source, options));
}
