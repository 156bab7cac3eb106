import { PRED_SIZE, PRED_STRIDE } from '../../layout';
import { InterPredictor, Region } from '../../reconstruct/inter';
import { Picture } from '../../reconstruct/picture';
import { REGULAR_FILTER } from '../../syntax/constants';
import { InterFrame } from './frame';
import { hashOf } from './scoreboard';

const SLOTS = 96;
/** The most predictions that the search asks for between two calls of `makeRoom`. */
const RESERVE = 3;
const HASH_BITS = 8;
/** A slot's fields: its reference, its vector, and a bit for each 8x8 samples that it has, in two halves. */
const REFERENCE = 0;
const VECTOR = 1;
const UPPER = 2;
const LOWER = 3;
const FIELDS = 4;

/** The bits of the first `count` rows, out of four, of 8x8 samples. */
function firstRows(count: i32): i32 {
  return count <= 0 ? 0 : count >= 4 ? -1 : (1 << (8 * count)) - 1;
}

/**
 * Luma predictions with the regular filter. Each reference and vector has a buffer that is laid out like the superblock,
 * so a block finds what was predicted for any block around it, or for all those within it.
 */
export class Predictions {
  /** A number for the region's superblock, and a bit for each 8x8 samples of it that the region covers, in two halves. */
  superblock: i32 = -1;
  upper: i32 = 0;
  lower: i32 = 0;
  private readonly predictor: InterPredictor;
  private readonly references: Array<Picture>;
  private readonly region: Region;
  private readonly buffers: i32;
  private readonly slots: Int32Array = new Int32Array(FIELDS * SLOTS);
  /** By hash, the slot that was last given out. */
  private readonly latest: Uint8Array = new Uint8Array(1 << HASH_BITS);
  private count: i32 = 0;
  /** Where the region lies in a buffer, in bytes. */
  private offset: i32 = 0;

  /** It predicts whatever `region` covers at the time. */
  constructor({ predictor, references }: InterFrame, region: Region) {
    this.predictor = predictor;
    this.references = references;
    this.region = region;
    this.buffers = predictor.context.reserve(SLOTS * PRED_SIZE);
  }

  /** Takes note that the region has changed. */
  locate(): void {
    const { x, y, width, height, sparse } = this.region;
    const superblock = ((y >> 6) << 12) | ((x >> 6) << 1) | sparse;
    if (superblock !== this.superblock) this.count = 0;
    this.superblock = superblock;
    this.offset = (y & 63) * PRED_STRIDE + ((2 * (x & 63)) >> sparse);
    const columns = Math.imul(((1 << (width >> 3)) - 1) << ((x & 63) >> 3), 0x01010101);
    const top = (y & 63) >> 3;
    const bottom = top + (height >> 3);
    this.upper = columns & firstRows(bottom) & ~firstRows(top);
    this.lower = columns & firstRows(bottom - 4) & ~firstRows(top - 4);
  }

  /** May forget all predictions. */
  makeRoom(): void {
    if (this.count > SLOTS - RESERVE) this.count = 0;
  }

  /** The address of the region's prediction from one reference. */
  single(reference: i32, mv: i32): i32 {
    const { slots, upper, lower } = this;
    const slot = this.slotOf(reference, mv);
    const at = FIELDS * slot;
    const pred = this.buffers + slot * PRED_SIZE + this.offset;
    if ((upper & ~slots[at + UPPER]) | (lower & ~slots[at + LOWER])) {
      this.predictor.translate(pred, this.region, this.references[reference], mv, REGULAR_FILTER);
      slots[at + UPPER] |= upper;
      slots[at + LOWER] |= lower;
    }
    return pred;
  }

  /** Leaves in `dst` the mean of two predictions, which stands in for a compound one. */
  average(dst: i32, a: i32, b: i32): i32 {
    const { width, height, sparse } = this.region;
    this.predictor.machine.average(dst, a, b, width >> sparse, height);
    return dst;
  }

  private slotOf(reference: i32, mv: i32): i32 {
    const { slots, latest } = this;
    const hash = hashOf(reference, mv, 0, HASH_BITS);
    const known = FIELDS * latest[hash];
    if (latest[hash] < this.count && slots[known + VECTOR] === mv && slots[known + REFERENCE] === reference)
      return latest[hash];
    const at = FIELDS * this.count;
    slots[at + REFERENCE] = reference;
    slots[at + VECTOR] = mv;
    slots[at + UPPER] = slots[at + LOWER] = 0;
    latest[hash] = this.count;
    return this.count++;
  }
}
