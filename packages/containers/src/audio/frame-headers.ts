// The headers by which MPEG audio, AC-3 and ADTS frames are found in a stream of bytes (docs/realaudio.md, 7.3).
import { AAC_RATES } from './aac';

export interface FrameHeader {
  /** With the header. */
  size: number;
  samples: number;
  sampleRate: number;
  /** Leading bytes that are no part of the packet. */
  skip?: number;
}

/** Looks at up to `HEADER_BYTES` bytes. */
export type ReadHeader = (bytes: Uint8Array, at: number) => FrameHeader | undefined;

export const HEADER_BYTES = 7;

const LAYER_3_RATES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const LAYER_2_RATES = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const MPEG_2_RATES = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const AC3_RATES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];
const [MPEG_1, LAYER_3, LAYER_2] = [3, 1, 2];

export const mpegHeader: ReadHeader = (bytes, at) => {
  if (bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return undefined;
  const [version, layer, third] = [(bytes[at + 1] >> 3) & 3, (bytes[at + 1] >> 1) & 3, bytes[at + 2]];
  const rates = version !== MPEG_1 ? MPEG_2_RATES : layer === LAYER_3 ? LAYER_3_RATES : LAYER_2_RATES;
  const sampleRate = [44100, 48000, 32000][(third >> 2) & 3] / [4, NaN, 2, 1][version];
  const samples = layer === LAYER_3 && version !== MPEG_1 ? 576 : 1152;
  const size = Math.floor((125 * samples * rates[(third >> 4) - 1]) / sampleRate) + ((third >> 1) & 1);
  return size && (layer === LAYER_3 || layer === LAYER_2) ? { size, samples, sampleRate } : undefined;
};

/** Also reads E-AC-3, whose versions are 11 to 16. */
export const ac3Header: ReadHeader = (bytes, at) => {
  if (bytes[at] !== 0x0b || bytes[at + 1] !== 0x77) return undefined;
  const [frequency, code, version] = [
    [48000, 44100, 32000][bytes[at + 4] >> 6],
    bytes[at + 4] & 63,
    bytes[at + 5] >> 3,
  ];
  if (!frequency || version > 16) return undefined;
  if (version > 10) {
    const size = 2 * (256 * (bytes[at + 2] & 7) + bytes[at + 3] + 1);
    return { size, samples: 256 * [1, 2, 3, 6][code >> 4], sampleRate: frequency };
  }
  const words = Math.floor((96000 * AC3_RATES[code >> 1]) / frequency) + (frequency === 44100 ? code & 1 : 0);
  return words ? { size: 2 * words, samples: 1536, sampleRate: frequency >> Math.max(0, version - 8) } : undefined;
};

export const adtsHeader: ReadHeader = (bytes, at) => {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xf6) !== 0xf0) return undefined;
  const sampleRate = AAC_RATES[(bytes[at + 2] >> 2) & 15];
  const size = ((bytes[at + 3] & 3) << 11) | (bytes[at + 4] << 3) | (bytes[at + 5] >> 5);
  const skip = bytes[at + 1] & 1 ? 7 : 9;
  return sampleRate && size > skip ? { size, samples: 1024, sampleRate, skip } : undefined;
};

/** The header reader of a codec whose frames describe themselves. */
export function headerReader(codec: string): ReadHeader | undefined {
  return codec === 'mp3' || codec === 'mp2' ? mpegHeader : codec === 'ac3' || codec === 'eac3' ? ac3Header : undefined;
}
