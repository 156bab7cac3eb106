// mediabunny muxes a closed set of codecs. It passes AVC packets and their set-up record through untouched, so ours are
// muxed as AVC, and the few bytes that name the codec are rewritten on their way to the sink.
import { hasTag } from '../bytes';
import { fourccOf } from '../codec-tags';
import { bitmapInfoBytes } from '../raw/dib';
import type { VideoConfig } from '../types';

const AVC_CODEC_ID = 'V_MPEG4/ISO/AVC';
/** Of the same length, as luck has it. */
const VFW_CODEC_ID = 'V_MS/VFW/FOURCC';
/** From a visual sample entry's type to the type of its first child. */
const ENTRY_TO_CHILD = 86;

export interface StandIn {
  codec: string;
  description: Uint8Array;
  /** Whether the name comes after the packets, which then need no searching. */
  namedLast: boolean;
  /** Renames the codec if `bytes` hold its name, and says whether they did. */
  relabel: (bytes: Uint8Array) => boolean;
}

function overwrite(bytes: Uint8Array, at: number, tag: string): void {
  bytes.set(new TextEncoder().encode(tag), at);
}

export function standIn(video: VideoConfig, container: 'Matroska' | 'MOV'): StandIn {
  const fourcc = fourccOf(video.codec, container);
  const description = bitmapInfoBytes(video, { fourcc, bitCount: video.format === 'RGBA' ? 32 : 24 });
  const isEntry = (bytes: Uint8Array, at: number): boolean =>
    hasTag(bytes, 'avc1', at) && hasTag(bytes, 'stsd', at - 16) && hasTag(bytes, 'avcC', at + ENTRY_TO_CHILD);
  return {
    codec: 'avc1.640028',
    description,
    namedLast: container === 'MOV',
    relabel(bytes) {
      const at = bytes.findIndex((_, i) => (container === 'MOV' ? isEntry(bytes, i) : hasTag(bytes, AVC_CODEC_ID, i)));
      if (at < 0) return false;
      overwrite(bytes, at, container === 'MOV' ? fourcc : VFW_CODEC_ID);
      if (container === 'MOV') overwrite(bytes, at + ENTRY_TO_CHILD, 'free');
      return true;
    },
  };
}
