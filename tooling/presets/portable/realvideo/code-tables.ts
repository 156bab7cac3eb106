// The codebooks of RealVideo 3, 4 and 6, which differ only in their lengths.
import { CanonicalCodes } from '../canonical-codes';
import { PrefixTable } from '../prefix-table';

/** The books for the levels of one plane, in the order in which they lie in the heap. */
export const enum LevelBook {
  Head,
  Side,
  Corner,
  /** Its symbols are plain numbers, so every book that is not for levels counts as one of these. */
  Escape,
  Count,
}

/** The room for one level book's table, for decoding or for encoding: enough for the largest. */
export const BOOK_BYTES = 4 * 1680;

/** A descriptor's four classes as `LevelParser` wants them. */
function packClasses(descriptor: i32): i32 {
  let packed = 0;
  for (let slot = 3; slot > 0; slot--, descriptor = (descriptor / 3) | 0) {
    const level = descriptor % 3;
    packed |= (level === 2 ? 3 : level) << (2 * slot);
  }
  return packed | descriptor;
}

function valueOf(symbol: i32, book: LevelBook): i32 {
  if (book === LevelBook.Escape) return symbol;
  if (book !== LevelBook.Head) return packClasses(symbol);
  return packClasses(symbol >> 3) | ((symbol & 4) << 6) | ((symbol & 2) << 8) | ((symbol & 1) << 10);
}

/** Builds the decoding tables of books that are given as code lengths. */
export class CodeTables {
  private readonly machine: BaseMachine;
  private readonly codes: CanonicalCodes;
  private readonly table: PrefixTable;

  constructor(machine: BaseMachine) {
    this.machine = machine;
    this.codes = new CanonicalCodes(machine);
    this.table = new PrefixTable(machine);
  }

  /** Fills the zeroed table at the address `to` from the `count` code lengths at the address `lengths`. */
  build(to: i32, lengths: i32, count: i32, book: LevelBook): void {
    const codes = this.codes;
    this.table.start(to);
    codes.start(lengths, count);
    for (let symbol = 0; symbol < count; symbol++) {
      const length = this.machine.u8[lengths + symbol];
      if (length) this.table.reserve(codes.take(length), length);
    }
    this.table.link();
    codes.start(lengths, count);
    for (let symbol = 0; symbol < count; symbol++) {
      const length = this.machine.u8[lengths + symbol];
      if (length) this.table.put(codes.take(length), length, valueOf(symbol, book));
    }
  }
}
