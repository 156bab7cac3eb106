import { BitReader } from '@x/bitio';
import { invalidData, invalidOption } from '@x/core/kit';
import { FrameType } from '../portable/layout';
import { HEIGHTS, WIDTHS } from './tables';

/** A picture's visible size. */
export interface Size {
  width: number;
  height: number;
}

/** What all slices of a frame have in common. */
export interface FrameHeader extends Size {
  type: FrameType;
  /** Milliseconds, modulo 8192. */
  pictureTime: number;
}

/** A slice header (format.md, 3.2 and 3.3). */
export interface SliceHeader extends FrameHeader {
  qp: number;
  codebookBias: number;
  firstMacroblock: number;
  /** Its own length. */
  bits: number;
}

/** Reads a header, given the size of the frame before. There is none if the bytes do not start with one. */
export type HeaderReader = (data: Uint8Array, previous: Size) => SliceHeader | undefined;

/** The most macroblocks for each width of the field that numbers them, which is 14 bits beyond these (3.4). */
const ADDRESS_BITS = [
  [48, 6],
  [99, 7],
  [396, 9],
  [1584, 11],
  [6336, 13],
];

/** The milliseconds from one picture time to another. */
export function elapsed(from: FrameHeader, to: FrameHeader): number {
  return (to.pictureTime - from.pictureTime) & 8191;
}

export function macroblockCount({ width, height }: Size): number {
  return Math.ceil(width / 16) * Math.ceil(height / 16);
}

export function isSameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

function readType(bits: BitReader): FrameType {
  return Math.max(bits.readBits(2) - 1, FrameType.I);
}

function readSpeltSize(bits: BitReader): number {
  let sum = 0;
  for (let part = 255; part === 255; sum += part) part = bits.readBits(8);
  return 4 * sum;
}

function readRv40Size(bits: BitReader): Size {
  const width = WIDTHS[bits.readBits(3)] ?? readSpeltSize(bits);
  const choice = bits.readBits(3);
  return { width, height: HEIGHTS[choice < 6 ? choice : 2 * choice - 6 + bits.readBits(1)] ?? readSpeltSize(bits) };
}

/** Reads the number of the first macroblock, and `ignored` bits after it. */
function finish(
  bits: BitReader,
  header: Omit<SliceHeader, 'firstMacroblock' | 'bits'>,
  ignored: number,
): SliceHeader | undefined {
  const count = macroblockCount(header);
  const firstMacroblock = bits.readBits(ADDRESS_BITS.find(([most]) => count <= most)?.[1] ?? 14);
  const isValid = firstMacroblock < count && bits.bitsLeft >= ignored;
  return isValid ? Object.assign(header, { firstMacroblock, bits: bits.position + ignored }) : undefined;
}

export const readRv40Header: HeaderReader = (data, previous) => {
  const bits = new BitReader(data);
  if (bits.readBits(1)) return undefined;
  const type = readType(bits);
  const qp = bits.readBits(5);
  if (bits.readBits(2)) return undefined;
  const codebookBias = bits.readBits(2);
  bits.readBits(1);
  const pictureTime = bits.readBits(13);
  const { width, height } = type !== FrameType.I && bits.readBits(1) ? previous : readRv40Size(bits);
  return finish(bits, { type, qp, codebookBias, pictureTime, width, height }, 0);
};

/** RV30's headers only number a size: the track's own, or one that the private bytes of its codec data list. */
export function rv30HeaderReader({ width, height }: Size, description: Uint8Array | undefined): HeaderReader {
  if (!description || !width || !height) throw invalidOption("RV30 needs its track's width, height and description");
  if (description.length < 2) throw invalidData('the codec data of RV30 is too short');
  const alternatives = description[1] & 7;
  const sizes = [{ width, height }];
  for (let at = 8; sizes.length <= alternatives && at + 1 < description.length; at += 2) {
    sizes.push({ width: 4 * description[at], height: 4 * description[at + 1] });
  }
  return (data) => {
    const bits = new BitReader(data);
    if (bits.readBits(3)) return undefined;
    const type = readType(bits);
    if (bits.readBits(1)) return undefined;
    const qp = bits.readBits(5);
    bits.readBits(1);
    const pictureTime = bits.readBits(13);
    const size = sizes.at(bits.readBits(32 - Math.clz32(alternatives | 1)));
    return size && finish(bits, { type, qp, codebookBias: 0, pictureTime, ...size }, 1);
  };
}
