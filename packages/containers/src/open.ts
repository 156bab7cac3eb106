import { invalidData, unsupported, type Limits } from '@x/core';
import { ivf } from './av1/ivf';
import { obu } from './av1/section5';
import { avi } from './avi/demuxer';
import { bmp } from './bmp/demuxer';
import { bytesSource, type Source } from './io/source';
import { matroska } from './matroska/demuxer';
import { mov } from './mov/demuxer';
import { nut } from './nut/demuxer';
import { realmedia } from './realmedia/demuxer';
import type { Demuxer, InputFormat } from './types';
import { y4m } from './y4m/demuxer';

const FORMATS: InputFormat[] = [avi, realmedia, y4m, matroska, nut, ivf, obu, bmp, mov];

/** How {@link openDemuxer} opens a file. */
export interface OpenOptions {
  limits?: Limits;
}

/** Recognises a file by its content and reads its headers. */
export async function openDemuxer(input: Source | Uint8Array, options: OpenOptions = {}): Promise<Demuxer> {
  const source = input instanceof Uint8Array ? bytesSource(input) : input;
  const head = await source.read(0, 64);
  if (head.length === 0) throw invalidData('the file is empty');
  const format = FORMATS.find((each) => each.recognises(head));
  if (!format) throw unsupported('the file is in no container that xcodec reads');
  return format.open(source, options.limits);
}
