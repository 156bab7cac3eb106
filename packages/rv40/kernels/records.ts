// What the loop filters read of a macroblock's record. Four segments of an edge are four bits, and in chroma those are
// two of U and then two of V.
import { FilterWork, Macroblock } from '../src/portable/layout';

/** @inline */
export function field(record: usize, word: Macroblock): i32 {
  return load<i32>(record + 4 * word);
}

/** The bits of one row of blocks. @inline */
export function rowOf(blocks: i32, row: i32, isChroma: bool): i32 {
  if (!isChroma) return (blocks >> (4 * row)) & 15;
  const shifted = blocks >> (16 + 2 * row);
  return (shifted & 3) | ((shifted >> 2) & 12);
}

/** The bits of one column of blocks. Each product gathers four evenly spaced bits. @inline */
export function columnOf(blocks: i32, column: i32, isChroma: bool): i32 {
  if (!isChroma) return ((((blocks >> column) & 0x1111) * 0x1248) >> 12) & 15;
  const pairs = (((blocks >> (16 + column)) & 0x55) * 3) & 0x66;
  return ((pairs * 5) >> 3) & 15;
}

/** A byte mask of the 16 lines that four segments cover. @inline */
export function linesOf(segments: i32, work: usize): v128 {
  return v128.load(work + FilterWork.Lines + 16 * segments);
}
