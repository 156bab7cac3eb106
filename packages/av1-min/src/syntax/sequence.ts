import { BitWriter } from '@x/bitio';
import type { ColorSpace, PictureLayout } from '@x/core';
import { checkChoice } from '@x/core/kit';
import { floorLog2 } from '@x/presets/portable/math';
import { obu, OBU_SEQUENCE_HEADER } from './obu';

/** What the sequence header says. */
export interface Sequence extends PictureLayout {
  /** One picture, with the reduced headers. */
  still: boolean;
  level: number;
  filterIntra: boolean;
  intraEdgeFilter: boolean;
  cdef: boolean;
  restoration: boolean;
  /** Whether inter frames may use the vectors of their references, and local warping. */
  temporalMvs?: boolean;
  warpedMotion?: boolean;
}

/** Bits in an order hint. */
export const ORDER_HINT_BITS = 8;

const UNSPECIFIED = 2;
const PRIMARIES = { bt709: 1, bt470bg: 5, smpte170m: 6, bt2020: 9, smpte432: 12 };
const TRANSFERS = { bt709: 1, smpte170m: 6, linear: 8, 'iec61966-2-1': 13, pq: 16, hlg: 18 };
const MATRICES = { rgb: 0, bt709: 1, bt470bg: 5, smpte170m: 6, 'bt2020-ncl': 9 };

function codePoint(name: string, codes: Record<string, number>, value: string | undefined): number {
  return value === undefined ? UNSPECIFIED : codes[checkChoice(`colorSpace.${name}`, value, Object.keys(codes))];
}

/** The H.273 code points of the primaries, the transfer and the matrix. */
export function colorCodes({ colorSpace }: PictureLayout): number[] {
  return [
    codePoint('primaries', PRIMARIES, colorSpace.primaries),
    codePoint('transfer', TRANSFERS, colorSpace.transfer),
    codePoint('matrix', MATRICES, colorSpace.matrix),
  ];
}

/** Whether the planes are sRGB's own channels, for which the header implies the range. */
export function isSrgb(layout: PictureLayout): boolean {
  return colorCodes(layout).join() === '1,13,0';
}

/** Whether samples use their whole range. */
export function isFullRange({ fullRange, matrix }: ColorSpace): boolean {
  return fullRange ?? matrix === 'rgb';
}

const profileOf = ({ format }: Sequence): number => Number(format === 'I444');

function chromaPosition({ format, colorSpace: { chromaSiting } }: Sequence): number {
  return format !== 'I420' ? 0 : chromaSiting === 'left' ? 1 : chromaSiting === 'topleft' ? 2 : 0;
}

function writeColorConfig(out: BitWriter, sequence: Sequence): void {
  const { format } = sequence;
  const codes = colorCodes(sequence);
  const described = codes.some((code) => code !== UNSPECIFIED);
  out.writeBit(sequence.bitDepth > 8);
  if (format !== 'I444') out.writeBit(format === 'I400');
  out.writeBit(described);
  if (described) for (const code of codes) out.writeBits(code, 8);
  if (!isSrgb(sequence)) out.writeBit(isFullRange(sequence.colorSpace));
  if (format === 'I420') out.writeBits(chromaPosition(sequence), 2);
  if (format !== 'I400') out.writeBit(0); // separate_uv_delta_q
}

/** The sequence header OBU. */
export function sequenceHeader(sequence: Sequence): Uint8Array {
  const { still, level } = sequence;
  const out = new BitWriter();
  out.writeBits(profileOf(sequence), 3);
  out.writeBits(still ? 3 : 0, 2); // still_picture, reduced_still_picture_header
  if (!still) out.writeBits(0, 19); // no timing or display delay; one operating point, with all layers
  out.writeBits(level, 5);
  if (!still && level > 7) out.writeBit(0); // seq_tier
  const sizes = [sequence.width - 1, sequence.height - 1];
  for (const size of sizes) out.writeBits(floorLog2(size | 1), 4);
  for (const size of sizes) out.writeBits(size, floorLog2(size | 1) + 1);
  if (!still) out.writeBit(0); // frame_id_numbers_present_flag
  out.writeBit(0); // use_128x128_superblock
  out.writeBit(sequence.filterIntra);
  out.writeBit(sequence.intraEdgeFilter);
  if (!still) {
    out.writeBits(0, 2); // enable_interintra_compound, enable_masked_compound
    out.writeBit(Boolean(sequence.warpedMotion));
    out.writeBits(2, 3); // enable_dual_filter, enable_order_hint, enable_jnt_comp
    out.writeBit(Boolean(sequence.temporalMvs));
    out.writeBits(4, 3); // each frame chooses screen content tools, and none forces whole vectors
    out.writeBits(ORDER_HINT_BITS - 1, 3);
  }
  out.writeBit(0); // enable_superres
  out.writeBit(sequence.cdef);
  out.writeBit(sequence.restoration);
  writeColorConfig(out, sequence);
  out.writeBits(1, 2); // film_grain_params_present, trailing_one_bit
  return obu(OBU_SEQUENCE_HEADER, out.finish());
}

/** The four bytes that open an av1C record. */
export function configurationRecord(sequence: Sequence): Uint8Array {
  const sampling = sequence.format === 'I444' ? 0 : sequence.format === 'I400' ? 0x1c : 0x0c;
  const depth = sequence.bitDepth > 8 ? 0x40 : 0;
  return Uint8Array.of(
    0x81,
    (profileOf(sequence) << 5) | sequence.level,
    depth | sampling | chromaPosition(sequence),
    0,
  );
}

/** The codec string, such as `av01.0.04M.08`. */
export function codecString(sequence: Sequence): string {
  const twoDigits = (value: number): string => String(value).padStart(2, '0');
  return `av01.${profileOf(sequence)}.${twoDigits(sequence.level)}M.${twoDigits(sequence.bitDepth)}`;
}
