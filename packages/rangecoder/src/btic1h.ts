/** The most bytes that are shifted out after one bit. */
const MAX_SHIFTS = 2;

/** What both directions of BTIC1H's range coder keep: the interval, and a weight for each recent history of bits. */
class Btic1hRangeModel {
  protected low = 0;
  protected high = 0xffffffff;
  private history = 0;
  private readonly weights: Uint8Array;
  private readonly contextBits: number;

  /** `contextBits`, 8 to 15, is the length of the history. */
  constructor(contextBits: number) {
    this.contextBits = contextBits;
    this.weights = new Uint8Array(2 << contextBits).fill(128);
  }

  /** The last value that stands for a 0. */
  protected split(table: number): number {
    return this.low + ((this.high - this.low) >>> 8) * this.weights[(table << this.contextBits) | this.history];
  }

  protected narrow(table: number, split: number, bit: number): void {
    const at = (table << this.contextBits) | this.history;
    const weight = this.weights[at];
    this.weights[at] = bit ? weight - (weight >> 5) : weight + ((256 - weight) >> 5);
    this.history = ((this.history << 1) | bit) & ((1 << this.contextBits) - 1);
    if (bit) this.low = split + 1;
    else this.high = split;
  }

  /** Shifts out the top byte if it is settled, and returns it; otherwise -1. */
  protected shift(): number {
    const top = this.low >>> 24;
    if (top !== this.high >>> 24) return -1;
    this.low = (this.low << 8) >>> 0;
    this.high = ((this.high << 8) | 255) >>> 0;
    return top;
  }
}

/** BTIC1H's bitwise range decoder. Each bit names one of two tables of weights, which share one history. */
export class Btic1hRangeDecoder extends Btic1hRangeModel {
  /** The bytes taken so far. Those past the end read as zero. */
  position = 0;
  private code = 0;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array, contextBits: number) {
    super(contextBits);
    this.bytes = bytes;
    for (let i = 0; i < 4; i++) this.take();
  }

  /** Reads `count` bits (0 to 31), the most significant first. */
  readBits(count: number, table: 0 | 1 = 0): number {
    let value = 0;
    while (count-- > 0) value = (value << 1) | this.readBit(table);
    return value;
  }

  /** Reads one bit. */
  readBit(table: 0 | 1 = 0): number {
    const split = this.split(table);
    const bit = this.code > split ? 1 : 0;
    this.narrow(table, split, bit);
    for (let i = 0; i < MAX_SHIFTS && this.shift() >= 0; i++) this.take();
    return bit;
  }

  private take(): void {
    const at = this.position++;
    this.code = ((this.code << 8) | (at < this.bytes.length ? this.bytes[at] : 0)) >>> 0;
  }
}

/** Writes what {@link Btic1hRangeDecoder} reads. */
export class Btic1hRangeEncoder extends Btic1hRangeModel {
  private readonly bytes: number[] = [];

  /** Writes the low `count` bits of `value`, the most significant first. */
  writeBits(value: number, count: number, table: 0 | 1 = 0): void {
    while (count-- > 0) {
      this.narrow(table, this.split(table), (value >>> count) & 1);
      for (let i = 0; i < MAX_SHIFTS; i++) {
        const top = this.shift();
        if (top < 0) break;
        this.bytes.push(top);
      }
    }
  }

  /** Ends the stream and returns it. */
  finish(): Uint8Array {
    return Uint8Array.from([...this.bytes, this.low >>> 24, this.low >>> 16, this.low >>> 8, this.low]);
  }
}
