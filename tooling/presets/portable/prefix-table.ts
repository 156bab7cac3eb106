/** The bits that index a table's first part. Longer codes go on to a second. */
export const ROOT_BITS = 9;

/**
 * Builds the tables that `lookUpPrefix` reads, in the layout of `buildPrefixTable` of @x/bitio: `reserve` every code,
 * `link`, and then `put` every code.
 */
export class PrefixTable {
  private readonly words: Int32Array;
  /** The index of the table's first word. */
  private root: i32 = 0;

  constructor(machine: BaseMachine) {
    this.words = machine.i32;
  }

  /** Begins a table in zeroed memory at this address. */
  start(address: i32): void {
    this.root = address >> 2;
  }

  reserve(code: i32, length: i32): void {
    const width = length - ROOT_BITS;
    if (width <= 0) return;
    const at = this.root + (code >> width);
    this.words[at] = Math.max(this.words[at], width);
  }

  /** Gives a second part to each root that long codes share, and returns the bytes of the whole table. */
  link(): i32 {
    let size = 1 << ROOT_BITS;
    for (let at = this.root; at < this.root + (1 << ROOT_BITS); at++) {
      const width = this.words[at];
      if (!width) continue;
      this.words[at] = ~((size << 8) | width);
      size += 1 << width;
    }
    return 4 * size;
  }

  put(code: i32, length: i32, value: i32): void {
    let start = this.root;
    let spareBits = ROOT_BITS - length;
    if (spareBits < 0) {
      const link = ~this.words[start + (code >> -spareBits)];
      code &= (1 << -spareBits) - 1;
      start += link >> 8;
      spareBits += link & 255;
    }
    const entry = (value << 8) | length;
    for (let i = code << spareBits; i < (code + 1) << spareBits; i++) this.words[start + i] = entry;
  }
}
