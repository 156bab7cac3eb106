import { invalidData, unsupported } from '@x/core';
import { hasTag } from './bytes';
import type { Source } from './io/source';
import type { Reader } from './reader';
import type { OpenOptions } from './types';

export type OpenReader = (source: Source, options: OpenOptions) => Promise<Reader>;

/** The sizes that Windows and OS/2 have given the bitmap header. */
const BMP_HEADER_SIZES = [12, 40, 52, 56, 64, 108, 124];

/** How each container begins. They stand apart from the readers, so that only one of those need be loaded. */
const SIGNATURES = {
  avi: (head) => hasTag(head, 'RIFF') && hasTag(head, 'AVI', 8),
  realmedia: (head) => ['.ra\xfd', '.RMF\0\0', '.RMP\0\0'].some((tag) => hasTag(head, tag)),
  y4m: (head) => hasTag(head, 'YUV4MPEG2'),
  matroska: (head) => hasTag(head, '\x1a\x45\xdf\xa3'),
  nut: (head) => hasTag(head, 'nut/multimedia container\0'),
  ivf: (head) => hasTag(head, 'DKIF'),
  obu: (head) => hasTag(head, '\x12\x00\x0a'),
  bmp: (head) => hasTag(head, 'BM') && BMP_HEADER_SIZES.includes(head[14]),
  mov: (head) => ['ftyp', 'moov', 'mdat', 'wide', 'free', 'skip'].some((type) => hasTag(head, type, 4)),
} satisfies Record<string, (head: Uint8Array) => boolean>;

export type ReaderName = keyof typeof SIGNATURES;

/** The reader for a file, judged by its first bytes. */
export async function recognise(source: Source): Promise<ReaderName> {
  const head = await source.read(0, 64);
  if (head.length === 0) throw invalidData('the file is empty');
  const name = (Object.keys(SIGNATURES) as ReaderName[]).find((each) => SIGNATURES[each](head));
  if (!name) throw unsupported('the file is in no container that xcodec reads');
  return name;
}
