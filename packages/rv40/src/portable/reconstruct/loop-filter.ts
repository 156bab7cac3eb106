import { Context } from '../context';
import { BORDER } from '../geometry';
import { ALL_BLOCKS, Area, Field, FrameType, LUMA_BLOCKS, Macroblock, Side, Type } from '../layout';

/** The largest picture, in samples, that is smoothed more readily (format.md, 10.3). */
const SMALL_PICTURE = 176 * 144;
const HEAVY_TYPES = (1 << Type.Intra4) | (1 << Type.Intra16) | (1 << Type.WholeDc);
const FIRST_COLUMN = 0x1111;
const FIRST_ROW = 0x000f;

/** From a bit for each quarter to the bit of each one's top-left block. @inline */
function firstBlocks(quarters: i32): i32 {
  return (quarters & 1) | ((quarters & 2) << 1) | ((quarters & 4) << 6) | ((quarters & 8) << 7);
}

/** Works out which blocks the loop filter looks at (10.1), runs it, and gives an anchor its border. */
export class LoopFilter {
  private readonly context: Context;

  constructor(context: Context) {
    this.context = context;
  }

  markRow(row: i32): void {
    const context = this.context;
    const words = context.machine.i32;
    const columns = context.geometry.columns;
    let record = context.recordsOf(row);
    const toAbove = context.recordsOf(row - 1) - record;
    let stored = 4 * context.vectorsOf(Field.Picture, row);
    for (let column = 0; column < columns; column++, record += Macroblock.Words, stored += 16) {
      const type = words[record + Macroblock.Type];
      const isHeavy = (HEAVY_TYPES >> type) & 1;
      const busy = words[record + Macroblock.Pattern] | (-isHeavy & (type === Type.WholeDc ? LUMA_BLOCKS : ALL_BLOCKS));
      // The top side counts only within a slice, and the left side anywhere in the picture.
      const counted = (words[record + Macroblock.Sides] & Side.Above ? 0xf0 : 0xc0) | (column ? 0x0f : 0x0a);
      const torn = context.machine.findTears(stored, row ? stored - 16 * columns : stored) & counted;
      const rightOfTear = firstBlocks(torn) * 0x11;
      const belowTear = firstBlocks(torn >> 4) * 0x03;
      let marked = busy | rightOfTear | belowTear;
      if (context.isRv30 && torn) {
        marked |= ((rightOfTear & ~FIRST_COLUMN) >> 1) | (belowTear >> 4);
        if (column) words[record - Macroblock.Words + Macroblock.Marked] |= (rightOfTear & FIRST_COLUMN) << 3;
        words[record + toAbove + Macroblock.Marked] |= (belowTear & FIRST_ROW) << 12;
      }
      words[record + Macroblock.IsHeavy] = isHeavy;
      words[record + Macroblock.Busy] = busy;
      words[record + Macroblock.Marked] = marked;
    }
  }

  filterRow(row: i32): void {
    const context = this.context;
    const machine = context.machine;
    const geometry = context.geometry;
    const stride = geometry.stride;
    const picture = context.frame[Field.Picture];
    const luma = picture + 16 * row * stride;
    const chroma = picture + geometry.chromaOffset + 8 * row * stride;
    const records = 4 * context.recordsOf(row);
    const above = row ? 4 * context.recordsOf(row - 1) : 0;
    const work = context.areas[Area.FilterWork];
    if (context.isRv30) machine.filterRv30(luma, chroma, stride, geometry.columns, records, above, work);
    else {
      const below = row + 1 < geometry.rows ? 4 * context.recordsOf(row + 1) : 0;
      const evenness = geometry.width * geometry.height <= SMALL_PICTURE ? 4 : 3;
      machine.filterRv40(luma, chroma, stride, geometry.columns, records, above, below, evenness, work);
    }
    if (context.frame[Field.Type] === FrameType.B) return;
    this.extend(picture, 16, row);
    this.extend(picture + geometry.chromaOffset, 8, row);
    this.extend(picture + geometry.chromaOffset + (stride >> 1), 8, row);
  }

  /** Repeats the edge into the border, for the lines of a plane that filtering this row has made final. */
  private extend(plane: i32, side: i32, row: i32): void {
    const machine = this.context.machine;
    const geometry = this.context.geometry;
    const stride = geometry.stride;
    const border = (BORDER * side) >> 4;
    const width = side * geometry.columns;
    const isLast = row + 1 === geometry.rows;
    // The next row's filter still changes the last three lines, so the last row of blocks waits for it.
    const first = Math.max(side * row - 4, 0);
    const end = side * (row + 1) - (isLast ? 0 : 4);
    machine.extendLines(plane + first * stride, stride, width, end - first, border);
    const top = plane - border;
    const bottom = top + (end - 1) * stride;
    for (let y = 1; row === 0 && y <= border; y++) machine.copyBytes(top - y * stride, top, width + 2 * border);
    for (let y = 1; isLast && y <= border; y++) machine.copyBytes(bottom + y * stride, bottom, width + 2 * border);
  }
}
