import { RECORD_BYTES, type Macroblock } from '../portable/layout';

/** One plane of a row of macroblocks, as the loop filters walk it. */
export interface RowPlane {
  at: number;
  /** The blocks along a macroblock's side. */
  side: number;
  /** Where its blocks start in a record's masks. */
  firstBit: number;
}

export function rowPlanes(luma: number, chroma: number, stride: number): RowPlane[] {
  return [
    { at: luma, side: 4, firstBit: 0 },
    { at: chroma, side: 2, firstBit: 16 },
    { at: chroma + (stride >> 1), side: 2, firstBit: 20 },
  ];
}

/** A word of the record in a column of the row of records at an address. */
export function field(words: Int32Array, records: number, column: number, word: Macroblock): number {
  return words[((records + column * RECORD_BYTES) >> 2) + word];
}
