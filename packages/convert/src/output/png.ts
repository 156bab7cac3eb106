import { hasAlpha, type Frame } from '@x/core';
import type { Platform } from '../platform';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10];
const [RGB, RGBA, PAETH] = [2, 6, 4];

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
  for (let at = y * stride, end = at + 4 * width; at < end; at += 4) {
    for (let channel = 0; channel < channels; channel++) {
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

/** The parts of a PNG file of an 8-bit or 16-bit RGBA frame, without alpha if it is opaque. */
export async function encodePng(
  frame: Frame,
  iccProfile: Uint8Array | undefined,
  platform: Platform,
): Promise<Uint8Array[]> {
  const deflate = (bytes: Uint8Array): Promise<Uint8Array> => platform.deflate?.(bytes) ?? streamDeflate(bytes);
  const [type, channels] = hasAlpha(frame) ? [RGBA, 4] : [RGB, 3];
  return [
    Uint8Array.from(SIGNATURE),
    chunk('IHDR', bigEndian(frame.width), bigEndian(frame.height), [frame.bitDepth, type, 0, 0, 0]),
    ...(iccProfile ? [chunk('iCCP', ascii('ICC profile\0\0'), await deflate(iccProfile))] : []),
    chunk('IDAT', await deflate(filteredRows(frame, channels))),
    chunk('IEND'),
  ];
}
