import { BitWriter, ByteWriter } from '@x/bitio';
import { floorLog2 } from '@x/presets/portable/math';
import { obu, OBU_FRAME, OBU_FRAME_HEADER } from './obu';
import { ORDER_HINT_BITS, type Sequence } from './sequence';
import { MATRIX_LEVEL } from './tables/matrices';
import { writeTileInfo, type Tiling } from './tiles';

/** What the header of an inter frame adds. */
export interface InterHeader {
  shown: boolean;
  /** The slots that this frame is stored in, as a mask. */
  refreshSlots: number;
  /** The slots of LAST_FRAME to ALTREF_FRAME. */
  referenceSlots: number[];
  /** Which of those the distributions come from, or 7 for the defaults. */
  primaryReference: number;
  highPrecisionMvs: boolean;
  switchableFilter: boolean;
  switchableMotionMode: boolean;
  compound: boolean;
  /** The two references of skip mode, if the frame has such a pair. */
  skipModeFrames: number[] | undefined;
}

/** The part of a frame header that is known before the blocks are coded. */
export interface FrameHeader {
  orderHint: number;
  tiling: Tiling;
  /** 0 makes the frame lossless. */
  baseQIndex: number;
  /** If superblocks have quantisers of their own, the log2 of the steps between them. */
  deltaQLog2: number | undefined;
  /** What is added to the quantiser index for chroma. */
  chromaDelta?: number;
  /** Whether the quantiser matrices of `MATRIX_LEVEL` are used. */
  matrices?: boolean;
  /** The quantiser index of each of eight segments. Only still pictures have them. */
  segmentQIndices?: number[];
  /** Whether blocks may have palettes and, in a key frame that then has no loop filters, be copies. */
  screenContent?: boolean;
  intraBlockCopy?: boolean;
  txModeSelect: boolean;
  /** Absent in a key frame. */
  inter?: InterHeader;
}

/** The part of a frame header that is chosen from the reconstructed picture. */
export interface LoopFilters {
  /** For vertical and horizontal luma edges, U and V. */
  deblockLevels: number[];
  /** Whether the level depends on the reference, by the default deltas. The deblocker here needs it off. */
  deblockDeltas: boolean;
  cdefDamping: number;
  /** One, two, four or eight pairs of luma and chroma strengths, each as its six bits. */
  cdefStrengths: number[][];
  /** For each plane, whether it has Wiener filters. */
  wiener: boolean[];
  /** The log2 of a restoration unit's side, in every plane: 6 to 8. */
  restorationLog2: number;
}

function writeFrameType(out: BitWriter, { orderHint, inter, screenContent }: FrameHeader): void {
  out.writeBits(inter ? 1 : 0, 3); // show_existing_frame, frame_type
  out.writeBit(!inter || inter.shown);
  if (inter && !inter.shown) out.writeBit(1); // showable_frame
  if (inter) out.writeBit(0); // error_resilient_mode
  out.writeBits(screenContent ? 2 : 0, 3); // disable_cdf_update, allow_screen_content_tools, frame_size_override_flag
  out.writeBits(orderHint, ORDER_HINT_BITS);
}

function writeReferences(out: BitWriter, sequence: Sequence, inter: InterHeader): void {
  out.writeBits(inter.primaryReference, 3);
  out.writeBits(inter.refreshSlots, 8);
  out.writeBit(0); // frame_refs_short_signaling
  for (const slot of inter.referenceSlots) out.writeBits(slot, 3);
  out.writeBit(0); // render_and_frame_size_different
  out.writeBit(inter.highPrecisionMvs);
  out.writeBit(inter.switchableFilter);
  if (!inter.switchableFilter) out.writeBits(0, 2); // EIGHTTAP
  out.writeBit(inter.switchableMotionMode);
  if (sequence.temporalMvs) out.writeBit(1); // use_ref_frame_mvs
}

function writeSigned(out: BitWriter, value: number, bits: number): void {
  out.writeBits(value & ((1 << bits) - 1), bits);
}

function writeSegmentation(out: BitWriter, { baseQIndex, segmentQIndices }: FrameHeader): void {
  out.writeBit(segmentQIndices !== undefined);
  for (const qIndex of segmentQIndices ?? []) {
    out.writeBit(1); // SEG_LVL_ALT_Q
    writeSigned(out, qIndex - baseQIndex, 9);
    out.writeBits(0, 7); // no other feature
  }
}

function writeQuantiser(out: BitWriter, sequence: Sequence, header: FrameHeader): void {
  const { baseQIndex, deltaQLog2, chromaDelta = 0, matrices = false } = header;
  const writeDelta = (delta: number): void => {
    out.writeBit(delta !== 0);
    if (delta) writeSigned(out, delta, 7);
  };
  out.writeBits(baseQIndex, 8);
  for (const delta of sequence.format === 'I400' ? [0] : [0, chromaDelta, chromaDelta]) writeDelta(delta);
  out.writeBit(matrices);
  if (matrices) out.writeBits((MATRIX_LEVEL << 4) | MATRIX_LEVEL, 8);
  writeSegmentation(out, header);
  if (baseQIndex) out.writeBit(deltaQLog2 !== undefined);
  if (deltaQLog2 === undefined) return;
  out.writeBits(deltaQLog2, 2);
  if (!header.intraBlockCopy) out.writeBit(0); // delta_lf_present
}

function writeLoopFilters(out: BitWriter, sequence: Sequence, filters: LoopFilters): void {
  const color = sequence.format !== 'I400';
  const levels = filters.deblockLevels;
  for (const level of levels.slice(0, color && (levels[0] || levels[1]) ? 4 : 2)) out.writeBits(level, 6);
  out.writeBits(0, 3); // loop_filter_sharpness
  out.writeBit(filters.deblockDeltas);
  if (filters.deblockDeltas) out.writeBit(0); // loop_filter_delta_update
  if (sequence.cdef) {
    out.writeBits(filters.cdefDamping - 3, 2);
    out.writeBits(floorLog2(filters.cdefStrengths.length), 2);
    for (const pair of filters.cdefStrengths)
      for (const strength of pair.slice(0, color ? 2 : 1)) out.writeBits(strength, 6);
  }
  if (!sequence.restoration) return;
  for (const wiener of filters.wiener) out.writeBits(wiener ? 2 : 0, 2);
  if (!filters.wiener.includes(true)) return;
  out.writeBit(filters.restorationLog2 > 6);
  if (filters.restorationLog2 > 6) out.writeBit(filters.restorationLog2 > 7);
  if (sequence.format === 'I420' && filters.wiener.includes(true, 1)) out.writeBit(0); // lr_uv_shift
}

/** The frame OBU: the header, then the tiles in raster order. */
export function frameObu(
  sequence: Sequence,
  header: FrameHeader,
  filters: LoopFilters,
  tiles: Uint8Array[],
): Uint8Array {
  const { inter } = header;
  const out = new BitWriter();
  if (sequence.still) {
    out.writeBit(0); // disable_cdf_update
    out.writeBit(Boolean(header.screenContent));
    if (header.screenContent) out.writeBit(0); // force_integer_mv
  } else writeFrameType(out, header);
  if (inter) writeReferences(out, sequence, inter);
  else out.writeBit(0); // render_and_frame_size_different
  if (!inter && header.screenContent) out.writeBit(Boolean(header.intraBlockCopy));
  if (!sequence.still) out.writeBit(0); // disable_frame_end_update_cdf
  writeTileInfo(out, header.tiling);
  writeQuantiser(out, sequence, header);
  if (header.baseQIndex) {
    if (!header.intraBlockCopy) writeLoopFilters(out, sequence, filters);
    out.writeBit(header.txModeSelect);
  }
  if (inter) {
    out.writeBit(inter.compound);
    if (inter.skipModeFrames) out.writeBit(1); // skip_mode_present
    if (sequence.warpedMotion) out.writeBit(inter.switchableMotionMode);
  }
  out.writeBit(0); // reduced_tx_set
  if (inter) out.writeBits(0, 7); // no global motion
  out.align();
  if (tiles.length > 1) out.writeBit(0); // tile_start_and_end_present_flag
  const sized = tiles
    .slice(0, -1)
    .flatMap((tile) => [new ByteWriter({ littleEndian: true }).u32(tile.length - 1).finish(), tile]);
  return obu(OBU_FRAME, out.finish(), ...sized, tiles[tiles.length - 1]);
}

/** The frame header OBU that shows the hidden frame in `slot`. */
export function showExistingObu(slot: number): Uint8Array {
  return obu(OBU_FRAME_HEADER, Uint8Array.of(0x88 | (slot << 4)));
}
