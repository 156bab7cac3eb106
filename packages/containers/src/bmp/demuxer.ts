import { checkPacketSize, checkPictureSize, invalidData, unsupported, type Packet } from '@x/core';
import { littleReader } from '../bytes';
import { codecName } from '../codec-tags';
import type { Source } from '../io/source';
import { checkPlainDib, dibToRgba, FILE_HEADER, parseBitmapInfo } from '../raw/dib';
import { chooseTracks, type Reader } from '../reader';
import type { OpenOptions, VideoTrack } from '../types';

/** The largest header and palette. */
const MAX_HEADERS = FILE_HEADER + 124 + 1024;
const ALPHA_MASK = 52;

export async function openBmp(source: Source, options: OpenOptions): Promise<Reader> {
  const { limits } = options;
  if (source.size === undefined) throw unsupported('a BMP file cannot be read from a pipe');
  const head = await source.read(0, MAX_HEADERS);
  const offset = littleReader(head, 'the BMP header').skip(10).u32();
  const size = source.size - offset;
  const header = head.subarray(FILE_HEADER);
  // Unlike in AVI, there is alpha only where the header is long enough to have a mask for it, and has one.
  const opaque = header[0] < ALPHA_MASK + 4 || !header.subarray(ALPHA_MASK, ALPHA_MASK + 4).some(Boolean);
  const info = { ...parseBitmapInfo(header), opaque };
  const { width, height, fourcc } = info;
  if (!fourcc) checkPlainDib(info);
  const coding = fourcc ? { codec: codecName(fourcc) } : { codec: 'raw', format: 'RGBA' as const, bitDepth: 8 };
  const video: VideoTrack = { type: 'video', ...coding, width, height, frameCount: 1 };

  async function* read(): AsyncGenerator<Packet, void> {
    checkPictureSize(width, height, limits);
    if (size <= 0) throw invalidData('the BMP file is cut before its picture');
    checkPacketSize(size, limits);
    const data = await source.read(offset, size);
    yield { data: fourcc ? data : dibToRgba(info, data), key: true, timestamp: 0, duration: 0 };
  }

  return { container: 'bmp', tracks: [video], ...chooseTracks([video], options), metadata: {}, read };
}
