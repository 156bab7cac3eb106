import { Area } from './layout';

/** The decoder's own stretches of the heap. */
export const enum DecoderArea {
  /** The data of one row, back to front. `SUPERBLOCK_BYTES` of zeros lie before it. */
  RowData = Area.Count,
  Plan = Area.Count + 1,
  /** A count, then `REPORT_WORDS` for each part in the row. The address is 0 unless the frame is inspected. */
  Reports = Area.Count + 2,
}

/** A part's x, y, width and height, its cell's three words, its unit's kind, and its share of the unit's bits. */
export const REPORT_WORDS = 9;

/** The most that the steps of an 8x8 block take in a plan: four parts, and six 4x4 residuals. */
export const PLAN_WORDS_PER_BLOCK = 4 * 5 + 6 * 10;

/** Why a row cannot be parsed. */
export const enum Fault {
  None,
  QpOutOfRange,
  VectorTooLong,
  OutOfData,
}
