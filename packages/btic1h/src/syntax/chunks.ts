import { ByteReader, readVli } from '@x/bitio';
import { invalidData, unsupported } from '@x/core/kit';
import { GDBDR, YCBCR } from './color-spaces';

// The first byte of a chunk.
const STOP = 0xe0;
const SHORT_IMAGE = 0xe2;
export const TWOCC = 0xe3;
export const FOURCC = 0xe4;
const SHORT_TWOCC = 0xe5;
const LONG_FOURCC = 0xe6;
// The tags of extension headers.
export const SLICE_HEADER = 1;
export const COLOR_HEADER = 2;
const DEPTHS = ['8-bit', '10-bit', '12-bit', '16-bit HDR'];

/** The chunks of a frame that have an effect, as views of it. */
export interface Chunks {
  image: Uint8Array;
  /** The image mode, if the frame names it. */
  mode?: number;
  alpha?: Uint8Array;
  /** Whole frames, by level from 1. */
  mipmaps: Uint8Array[];
}

/** The commands for one stretch of blocks. */
export interface Stream {
  data: Uint8Array;
  first: number;
  end: number;
  mode: number;
  /** Of the range coder; 0 for raw bits. */
  contextBits: number;
  space: number;
  alpha: boolean;
}

/** A picture's size in blocks of 4x4. */
export interface BlockGrid {
  columns: number;
  rows: number;
}

/** The blocks that cover a picture. */
export function blockGrid(width: number, height: number): BlockGrid {
  return { columns: Math.ceil(width / 4), rows: Math.ceil(height / 4) };
}

/** Takes a frame apart. Chunks with unknown tags are passed over. */
export function readChunks(frame: Uint8Array): Chunks {
  const chunks: Partial<Chunks> & Pick<Chunks, 'mipmaps'> = { mipmaps: [] };
  for (const reader = new ByteReader(frame, { name: 'the frame' }); reader.remaining > 0;) {
    const start = reader.position;
    const type = reader.u8();
    if (type === STOP) break;
    if (type < STOP || type > LONG_FOURCC)
      throw invalidData(`no chunk starts with 0x${type.toString(16)}, as at byte ${start}`);
    let length = type === SHORT_IMAGE || type === SHORT_TWOCC ? reader.u8() : reader.u24();
    if (type === LONG_FOURCC) length = length * 2 ** 32 + reader.u32();
    const tag = reader.latin1(type < TWOCC ? 0 : type & 1 ? 2 : 4);
    const body = reader.bytes(start + length - reader.position);
    if (tag === '') chunks.image = body;
    else if (/^I\d$/.test(tag)) Object.assign(chunks, { image: body, mode: Number(tag[1]) });
    else if (tag === 'AX') chunks.alpha = body;
    else if (/^MIP[1-9a-z]$/.test(tag)) chunks.mipmaps[parseInt(tag[3], 36) - 1] = body;
    if ((chunks.mode ?? 0) > 1) throw unsupported(`image mode ${chunks.mode} is not defined`);
  }
  if (!chunks.image) throw invalidData('it has no image chunk');
  return { ...chunks, image: chunks.image };
}

/** The colour space in the value of a colour header. */
function spaceOf(value: number): number {
  const depth = (value >> 3) & 7;
  const space = value & 7;
  if (depth > 0) throw unsupported(`${DEPTHS[depth] ?? `depth ${depth}`} BTIC1H is not defined; only 8-bit is`);
  if (space > GDBDR) throw unsupported(`colour space ${space} is not defined`);
  return space;
}

function readImageHeader(reader: ByteReader): { contextBits: number; space: number; sliceRows: number } {
  let first = reader.u8();
  if ((first & 15) > 1) throw unsupported(`bitstream type ${first & 15} is not defined`);
  const header = { contextBits: first & 1 ? 8 + ((first >> 4) & 7) : 0, space: YCBCR, sliceRows: 0 };
  while (first & 0x80) {
    const start = reader.position;
    first = reader.u8();
    const length = (first >> 4) & 7 || readVli(reader);
    const tag = first & 15 || readVli(reader);
    if (tag !== SLICE_HEADER && tag !== COLOR_HEADER) throw unsupported(`extension header ${tag} is not defined`);
    const value = readVli(reader);
    reader.skip(start + length - reader.position);
    if (tag === SLICE_HEADER) header.sliceRows = value;
    else header.space = spaceOf(value);
  }
  return header;
}

/** A frame's streams: the image whole or its slices from the top, and then any alpha. */
export function readStreams({ image, alpha }: Chunks, mode: number, { columns, rows }: BlockGrid): Stream[] {
  const reader = new ByteReader(image, { name: 'the image' });
  const { sliceRows, ...coding } = mode ? readImageHeader(reader) : { sliceRows: 0, contextBits: 0, space: YCBCR };
  const streams: Stream[] = [];
  for (let row = 0; row < rows; row += sliceRows || rows) {
    const start = reader.position;
    const data = reader.bytes(sliceRows ? start + readVli(reader) - reader.position : reader.remaining);
    const end = columns * Math.min(rows, row + (sliceRows || rows));
    streams.push({ data, first: columns * row, end, mode, ...coding, alpha: false });
  }
  if (alpha)
    streams.push({ data: alpha, first: 0, end: columns * rows, mode, contextBits: 0, space: YCBCR, alpha: true });
  return streams;
}
