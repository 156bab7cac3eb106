import { ByteWriter, vliLength, writeVli } from '@x/bitio';
import { CodecError } from '@x/core';
import { YCBCR } from '../syntax/color-spaces';
import type { FrameRecords } from '../decoding/canvas';
import * as R from '../portable/record';
import { blockGrid, COLOR_HEADER, FOURCC, SLICE_HEADER, TWOCC } from '../syntax/chunks';
import { CONTEXT_BITS } from './range-coding';
import type { Settings } from './settings';

/** A chunk's length has 24 bits. */
export const MAX_CHUNK = 2 ** 24 - 1;

/** The error for an image that no chunk can hold. */
export function imageTooLarge(): CodecError {
  return new CodecError('limit-exceeded', 'a BTIC1H image must be under 16 MiB; lower the quality');
}

function writeChunk(out: ByteWriter, tag: string, body: Uint8Array): void {
  const length = 4 + tag.length + body.length;
  if (length > MAX_CHUNK) throw imageTooLarge();
  out
    .u8(tag.length === 2 ? TWOCC : FOURCC)
    .u24(length)
    .latin1(tag)
    .bytes(body);
}

/** The records of each stretch of `blocks` blocks. A run of skips that crosses the end of one is cut in two. */
function slices(records: Uint8Array, blocks: number): Uint8Array[] {
  const result: Uint8Array[] = [];
  const counts = new Int32Array(records.slice().buffer);
  for (let start = 0, at = 0, left = blocks; at < records.length;) {
    const word = (at >> 2) + R.COUNT_WORD;
    const count = records[at] >= R.SKIP ? counts[word] : 1;
    const taken = Math.min(left, count);
    const next = at + R.RECORD_BYTES;
    left -= taken;
    if (left === 0 || next === records.length) {
      const slice = counts.slice(start >> 2, next >> 2);
      if (taken < count) {
        slice[word - (start >> 2)] = taken;
        counts[word] = count - taken;
      }
      result.push(new Uint8Array(slice.buffer));
      start = taken < count ? at : next;
      left = blocks;
    }
    if (taken === count) at = next;
  }
  return result;
}

/** The init byte and the extension headers of image mode 1. */
function writeImageHeader(out: ByteWriter, { rangeCoding, space }: Settings, sliceRows: number): void {
  const more = (follows: unknown): number => (follows ? 0x80 : 0);
  out.u8(more(space !== YCBCR || sliceRows) | (rangeCoding ? ((CONTEXT_BITS - 8) << 4) | 1 : 0));
  if (space !== YCBCR) out.u8(more(sliceRows) | 0x20 | COLOR_HEADER).u8(space);
  if (sliceRows) out.u8(0x20 | SLICE_HEADER).u8(sliceRows);
}

/** A whole frame from its records, which `stream` codes, and from the frames of its smaller levels. */
export function writeFrame(
  settings: Settings,
  { color, alpha }: FrameRecords,
  stream: (records: Uint8Array, alpha: boolean) => Uint8Array,
  mipmaps: Uint8Array[],
): Uint8Array {
  // The author's decoder cannot combine slices with alpha.
  const sliceRows = alpha ? 0 : settings.sliceRows;
  const image = new ByteWriter();
  if (!settings.miniMode) writeImageHeader(image, settings, sliceRows);
  const { columns } = blockGrid(settings.width, settings.height);
  for (const records of sliceRows ? slices(color, sliceRows * columns) : [color]) {
    const bytes = stream(records, false);
    // A slice's length counts its own bytes.
    if (sliceRows) writeVli(image, bytes.length + vliLength(bytes.length + vliLength(bytes.length)));
    image.bytes(bytes);
  }
  const out = new ByteWriter();
  writeChunk(out, settings.miniMode ? 'I0' : 'I1', image.finish());
  if (alpha) writeChunk(out, 'AX', stream(alpha, true));
  mipmaps.forEach((level, i) => writeChunk(out, `MIP${(i + 1).toString(36)}`, level));
  return out.finish();
}
