import { CanonicalCodes, LONGEST_CODE } from '../canonical-codes';
import { LevelBook } from '../layout';

const ROOT_BITS = 9;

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

/** Builds the tables that `lookUpPrefix` of @x/bitio reads. */
export class CodeTables {
  private readonly machine: Machine;
  private readonly codes: CanonicalCodes;

  constructor(machine: Machine) {
    this.machine = machine;
    this.codes = new CanonicalCodes(machine);
  }

  /** Fills the zeroed table at the address `to` from the `count` code lengths at the address `lengths`. */
  build(to: number, lengths: number, count: number, book: LevelBook): void {
    const table = this.machine.wordsAt(to);
    this.codes.start(lengths, count);
    this.linkLongCodes(table);
    for (let symbol = 0; symbol < count; symbol++) {
      const length = this.machine.u8[lengths + symbol];
      if (!length) continue;
      let code = this.codes.take(length);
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

  /** Links a second table to each root that longer codes share. */
  private linkLongCodes(table: Int32Array): void {
    for (let length = ROOT_BITS + 1; length <= LONGEST_CODE; length++) {
      const first = this.codes.next[length];
      const width = length - ROOT_BITS;
      for (let code = first; code < first + this.codes.counts[length]; code++) table[code >> width] = width;
    }
    for (let root = 0, size = 1 << ROOT_BITS; root < 1 << ROOT_BITS; root++) {
      const width = table[root];
      if (!width) continue;
      table[root] = ~((size << 8) | width);
      size += 1 << width;
    }
  }
}
