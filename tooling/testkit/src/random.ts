/** A small seeded generator (xorshift32), so that a failing case can be run again. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) || 1;
    for (let i = 0; i < 4; i++) this.next();
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  }

  /** From `min` to `max`, both included. */
  int(min: number, max: number): number {
    return min + Math.floor(this.next() * (max - min + 1));
  }

  bool(probability = 0.5): boolean {
    return this.next() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.int(0, choices.length - 1)];
  }

  bytes(length: number): Uint8Array {
    return Uint8Array.from({ length }, () => this.int(0, 255));
  }

  /** Fills `array` with values from `min` to `max`: evenly spread half the time, and otherwise a worst case. */
  fill(array: { length: number; [index: number]: number }, min: number, max: number): void {
    const even = (): number => this.int(min, max);
    const level = this.pick([min, max]);
    const extremes = (): number => (this.bool() ? min : max);
    const stripes = (i: number): number => (i & 1 ? level : min + max - level);
    const value = this.bool() ? even : this.pick([extremes, extremes, stripes, () => level]);
    for (let i = 0; i < array.length; i++) array[i] = value(i);
  }
}
