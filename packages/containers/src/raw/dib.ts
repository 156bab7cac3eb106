import { invalidData, unsupported } from '@x/core';
import { latin1, littleReader, littleWriter } from '../bytes';
import { expandRunLengths } from './dib-rle';

const [RGB, RLE8, RLE4, BITFIELDS, ALPHA_BITFIELDS] = [0, 1, 2, 3, 6];
const CORE_HEADER = 12;
const INFO_HEADER = 40;
/** What comes before the bitmap header in a BMP file. */
export const FILE_HEADER = 14;

/** A Windows bitmap header, as BMP files, AVI streams and Matroska's VFW tracks carry it. */
export interface BitmapInfo {
  width: number;
  height: number;
  topDown: boolean;
  bitCount: number;
  compression: number;
  /** The compression as a tag, unless it is one of Windows' own numbers. */
  fourcc: string | undefined;
  /** Red, green, blue and alpha. */
  masks: number[] | undefined;
  /** A 32-bit pixel's fourth byte means nothing. */
  opaque?: boolean;
  /** Blue, green and red, `paletteStep` bytes an entry. */
  palette: Uint8Array;
  paletteStep: number;
}

export function parseBitmapInfo(bytes: Uint8Array): BitmapInfo {
  const reader = littleReader(bytes, 'the bitmap header');
  const size = reader.u32();
  const core = size === CORE_HEADER;
  const width = core ? reader.u16() : reader.i32();
  const height = core ? reader.u16() : reader.i32();
  const bitCount = reader.skip(2).u16();
  const compression = core ? RGB : reader.u32();
  let masks: number[] | undefined;
  if (compression === BITFIELDS || compression === ALPHA_BITFIELDS) {
    masks = [reader.skip(20).u32(), reader.u32(), reader.u32()];
    masks.push(size >= 56 || compression === ALPHA_BITFIELDS ? reader.u32() : 0);
  }
  return {
    width: Math.abs(width),
    height: Math.abs(height),
    topDown: height < 0,
    bitCount,
    compression,
    fourcc: compression > 255 ? latin1(bytes.subarray(16, 20)) : undefined,
    masks,
    palette: bytes.subarray(size),
    paletteStep: core ? 3 : 4,
  };
}

/** What a codec keeps behind the header. */
export function codecSetup(header: Uint8Array): Uint8Array | undefined {
  return header.length > INFO_HEADER ? header.subarray(INFO_HEADER) : undefined;
}

/** A 40-byte header. Without a `fourcc` it describes plain pixels. */
export function bitmapInfoBytes(
  { width, height }: { width: number; height: number },
  { bitCount, fourcc = '\0\0\0\0', imageSize = 0 }: { bitCount: number; fourcc?: string; imageSize?: number },
): Uint8Array {
  const writer = littleWriter().u32(INFO_HEADER).u32(width).u32(height).u16(1).u16(bitCount);
  return writer.latin1(fourcc).u32(imageSize).u32(2880).u32(2880).zeros(8).finish();
}

/** Refuses a header whose pixels {@link dibToRgba} cannot read. */
export function checkPlainDib({ compression, bitCount }: BitmapInfo): void {
  const depths: Record<number, number[] | undefined> = {
    [RGB]: [1, 2, 4, 8, 16, 24, 32],
    [RLE8]: [8],
    [RLE4]: [4],
    [BITFIELDS]: [16, 32],
    [ALPHA_BITFIELDS]: [16, 32],
  };
  if (!depths[compression]?.includes(bitCount)) {
    throw unsupported(`bitmaps of compression ${compression} with ${bitCount} bits a pixel are not supported`);
  }
}

type RowUnpacker = (row: Uint8Array, out: Uint8Array) => void;

function paletteUnpacker({ palette, paletteStep }: BitmapInfo, bits: number): RowUnpacker {
  const mask = (1 << bits) - 1;
  return (row, out) => {
    for (let at = 0, bit = 0; at < out.length; at += 4, bit += bits) {
      const entry = ((row[bit >> 3] >> (8 - bits - (bit & 7))) & mask) * paletteStep;
      for (let channel = 0; channel < 3; channel++) out[at + channel] = palette[entry + 2 - channel] ?? 0;
    }
  };
}

function maskUnpacker({ bitCount, masks }: BitmapInfo): RowUnpacker {
  const step = bitCount / 8;
  const fields = masks ?? (bitCount === 16 ? [0x7c00, 0x3e0, 0x1f, 0] : [0xff0000, 0xff00, 0xff, 0xff000000]);
  const scales = fields.map((mask) => (mask ? 255 / mask : 0));
  return (row, out) => {
    for (let at = 0, from = 0; at < out.length; at += 4) {
      let pixel = 0;
      for (let i = 0; i < step; i++) pixel |= row[from++] << (8 * i);
      for (let channel = 0; channel < 4; channel++)
        out[at + channel] = ((pixel & fields[channel]) >>> 0) * scales[channel] + 0.5;
    }
  };
}

/** The pixels of a plain bitmap as top-down RGBA. */
export function dibToRgba(info: BitmapInfo, data: Uint8Array): Uint8Array {
  const { width, height, compression } = info;
  const runLengths = compression === RLE8 || compression === RLE4;
  if (runLengths) data = expandRunLengths(data, width, height, info.bitCount);
  const bits = runLengths ? 8 : info.bitCount;
  const rowBytes = Math.ceil((width * bits) / 8);
  // Rows are padded to four bytes, except by some AVI writers.
  const stride = data.length === rowBytes * height ? rowBytes : 4 * Math.ceil(rowBytes / 4);
  const needed = stride * (height - 1) + rowBytes;
  if (data.length < needed) throw invalidData(`the bitmap has ${data.length} of its ${needed} bytes`);

  const rgba = new Uint8Array(4 * width * height);
  const unpack = bits <= 8 ? paletteUnpacker(info, bits) : maskUnpacker(info);
  for (let y = 0; y < height; y++) {
    const at = (info.topDown ? y : height - 1 - y) * stride;
    unpack(data.subarray(at, at + rowBytes), rgba.subarray(4 * width * y, 4 * width * (y + 1)));
  }
  // Without an alpha mask, a fourth byte that is zero everywhere is padding.
  let transparent = Boolean(info.masks?.[3]);
  for (let at = 3; at < rgba.length && !transparent && !info.opaque; at += 4) transparent = rgba[at] !== 0;
  if (!transparent) for (let at = 3; at < rgba.length; at += 4) rgba[at] = 255;
  return rgba;
}
