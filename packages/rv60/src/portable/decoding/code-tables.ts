import { LevelBook } from '../layout';

const ROOT_BITS = 9;
const LONGEST_CODE = 16;

/** A descriptor's four classes as `LevelParser` wants them. */
function packClasses(descriptor: number): number {
  let packed = 0;
  for (let slot = 3; slot > 0; slot--, descriptor = (descriptor / 3) | 0) {
    const level = descriptor % 3;
    packed |= (level === 2 ? 3 : level) << (2 * slot);
  }
  return packed | descriptor;
}

function valueOf(symbol: number, book: LevelBook): number {
  if (book === LevelBook.Escape) return symbol;
  if (book !== LevelBook.Head) return packClasses(symbol);
  return packClasses(symbol >> 3) | ((symbol & 4) << 6) | ((symbol & 2) << 8) | ((symbol & 1) << 10);
}

/**
 * Builds the tables that `lookUpPrefix` of @x/bitio reads, for codes that are known to be sound.
 *
 * As JavaScript, which is cold when the first frame comes, this would take longer than the frame.
 */
export class CodeTables {
  private readonly machine: Machine;
  /** The next canonical code of each length. */
  private readonly codes: Int32Array = new Int32Array(LONGEST_CODE + 1);

  constructor(machine: Machine) {
    this.machine = machine;
  }

  /** Fills the zeroed table at the address `to` from the `count` code lengths at the address `lengths`. */
  build(to: number, lengths: number, count: number, book: LevelBook): void {
    const table = this.machine.wordsAt(to);
    this.startCodes(table, lengths, count);
    for (let symbol = 0; symbol < count; symbol++) {
      const length = this.machine.u8[lengths + symbol];
      if (!length) continue;
      let code = this.codes[length];
      this.codes[length] = code + 1;
      let start = 0;
      let spareBits = ROOT_BITS - length;
      if (spareBits < 0) {
        const link = ~table[code >> -spareBits];
        code &= (1 << -spareBits) - 1;
        start = link >> 8;
        spareBits += link & 255;
      }
      const entry = (valueOf(symbol, book) << 8) | length;
      for (let i = code << spareBits; i < (code + 1) << spareBits; i++) table[start + i] = entry;
    }
  }

  /** Finds the first code of each length, and links a second table to each root that longer codes share. */
  private startCodes(table: Int32Array, lengths: number, count: number): void {
    const codes = this.codes;
    for (let length = 0; length <= LONGEST_CODE; length++) codes[length] = 0;
    for (let symbol = 0; symbol < count; symbol++) codes[this.machine.u8[lengths + symbol]] += 1;
    for (let length = 1, first = 0; length <= LONGEST_CODE; length++) {
      const end = first + codes[length];
      const width = length - ROOT_BITS;
      if (width > 0) for (let code = first; code < end; code++) table[code >> width] = width;
      codes[length] = first;
      first = 2 * end;
    }
    for (let root = 0, size = 1 << ROOT_BITS; root < 1 << ROOT_BITS; root++) {
      const width = table[root];
      if (!width) continue;
      table[root] = ~((size << 8) | width);
      size += 1 << width;
    }
  }
}
