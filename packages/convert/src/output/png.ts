import { hasAlpha, type ColorSpace, type Frame } from '@x/core';
import type { PictureInfo } from '../input/media';
import { isGreyProfile } from '../picture/info';
import type { Platform } from '../platform';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10];
const [HAS_COLOR, HAS_ALPHA, PAETH] = [2, 4, 4];
/** The code points of ITU-T H.273. */
const PRIMARIES = { bt709: 1, bt470bg: 5, smpte170m: 6, bt2020: 9, smpte432: 12 };
const TRANSFERS = { bt709: 1, smpte170m: 6, linear: 8, 'iec61966-2-1': 13, pq: 16, hlg: 18 };

let crcTable: Int32Array | undefined;

function crc32(bytes: Uint8Array): number {
  const table = (crcTable ??= Int32Array.from({ length: 256 }, (_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
    return entry;
  }));
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc;
}

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);
const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function chunk(type: string, ...parts: ArrayLike<number>[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const bytes = new Uint8Array(length + 12);
  let at = 0;
  for (const part of [bigEndian(length), ascii(type), ...parts]) {
    bytes.set(part, at);
    at += part.length;
  }
  bytes.set(bigEndian(crc32(bytes.subarray(4, at))), at);
  return bytes;
}

/** Stores a row's samples as PNG orders them, after one pixel of zeros. */
function packRow(
  { width, bitDepth, planes: [{ data, stride }] }: Frame,
  y: number,
  channels: number,
  row: Uint8Array,
): void {
  let to = row.length / (width + 1);
  // Grey is the first of RGBA's channels, and its alpha the last.
  const step = channels > 2 ? 1 : 3;
  for (let at = y * stride, end = at + 4 * width; at < end; at += 4) {
    for (let channel = 0; channel < channels * step; channel += step) {
      if (bitDepth > 8) row[to++] = data[at + channel] >> 8;
      row[to++] = data[at + channel];
    }
  }
}

function paethRow(row: Uint8Array, above: Uint8Array, pixelBytes: number, out: Uint8Array): void {
  for (let i = 0; i < out.length; i++) {
    const left = row[i];
    const up = above[i + pixelBytes];
    const corner = above[i];
    const fromLeft = Math.abs(up - corner);
    const fromUp = Math.abs(left - corner);
    const fromCorner = Math.abs(left + up - 2 * corner);
    out[i] =
      row[i + pixelBytes] - (fromLeft <= fromUp && fromLeft <= fromCorner ? left : fromUp <= fromCorner ? up : corner);
  }
}

function filteredRows(frame: Frame, channels: number): Uint8Array {
  const pixelBytes = frame.bitDepth > 8 ? 2 * channels : channels;
  const rowBytes = 1 + pixelBytes * frame.width;
  const out = new Uint8Array(rowBytes * frame.height);
  const rows = [0, 1].map(() => new Uint8Array(pixelBytes * (frame.width + 1)));
  for (let y = 0; y < frame.height; y++) {
    packRow(frame, y, channels, rows[y & 1]);
    out[y * rowBytes] = PAETH;
    paethRow(rows[y & 1], rows[~y & 1], pixelBytes, out.subarray(y * rowBytes + 1, (y + 1) * rowBytes));
  }
  return out;
}

async function streamDeflate(bytes: Uint8Array): Promise<Uint8Array> {
  const stream = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream().pipeThrough(new CompressionStream('deflate'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Colours that are about sRGB's need no tag. */
function colorChunks({ primaries = 'bt709', transfer = 'iec61966-2-1' }: ColorSpace): Uint8Array[] {
  if (primaries === 'bt709' && !['linear', 'pq', 'hlg'].includes(transfer)) return [];
  return [chunk('cICP', [PRIMARIES[primaries], TRANSFERS[transfer], 0, 1])];
}

/** The parts of a PNG file of an 8-bit or 16-bit RGBA frame: without alpha if it is opaque, and grey if its profile is. */
export async function encodePng(
  frame: Frame,
  { iccProfile, exif, xmp }: PictureInfo,
  platform: Platform,
): Promise<Uint8Array[]> {
  const deflate = (bytes: Uint8Array): Promise<Uint8Array> => platform.deflate?.(bytes) ?? streamDeflate(bytes);
  const type = (isGreyProfile(iccProfile) ? 0 : HAS_COLOR) | (hasAlpha(frame) ? HAS_ALPHA : 0);
  const channels = (type & HAS_COLOR ? 3 : 1) + (type & HAS_ALPHA ? 1 : 0);
  return [
    Uint8Array.from(SIGNATURE),
    chunk('IHDR', bigEndian(frame.width), bigEndian(frame.height), [frame.bitDepth, type, 0, 0, 0]),
    ...(iccProfile
      ? [chunk('iCCP', ascii('ICC profile\0\0'), await deflate(iccProfile))]
      : colorChunks(frame.colorSpace)),
    ...(exif ? [chunk('eXIf', exif)] : []),
    ...(xmp ? [chunk('iTXt', ascii('XML:com.adobe.xmp\0\0\0\0\0'), xmp)] : []),
    chunk('IDAT', await deflate(filteredRows(frame, channels))),
    chunk('IEND'),
  ];
}
