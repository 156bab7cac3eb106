import { openIvf } from './av1/ivf';
import { openObu } from './av1/section5';
import { openAvi } from './avi/demuxer';
import { openBmp } from './bmp/demuxer';
import { toSource, type Input } from './io/input';
import { openMatroska } from './matroska/demuxer';
import { openMov } from './mov/demuxer';
import { openNut } from './nut/demuxer';
import { toDemuxer } from './reader';
import { openRealMedia } from './realmedia/demuxer';
import { recognise, type OpenReader, type ReaderName } from './recognise';
import type { MediaDemuxer, OpenOptions } from './types';
import { openY4m } from './y4m/demuxer';

const READERS: Record<ReaderName, OpenReader> = {
  avi: openAvi,
  realmedia: openRealMedia,
  y4m: openY4m,
  matroska: openMatroska,
  nut: openNut,
  ivf: openIvf,
  obu: openObu,
  bmp: openBmp,
  mov: openMov,
};

/** Recognises a file by its content and reads its headers. */
export async function openDemuxer(input: Input, options: OpenOptions = {}): Promise<MediaDemuxer> {
  const source = await toSource(input);
  return toDemuxer(await READERS[await recognise(source)](source, options));
}
