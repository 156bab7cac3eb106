import { BitReader } from '@x/presets/portable/bit-reader';
import { vector, vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import { Context } from '../context';
import { Macroblock, Side, Type } from '../layout';
import { half, medianVector } from '../vector';

/** Reads and predicts the vectors of inter macroblocks (format.md, 8). */
export class VectorParser {
  private readonly machine: Machine;
  private readonly bits: BitReader;
  private readonly isRv30: boolean;
  /** From a macroblock's stored vectors to those of the one below. */
  private readonly rowWords: i32;
  private readonly offers: Int32Array = new Int32Array(3);
  private offerCount: i32 = 0;

  constructor(context: Context, bits: BitReader) {
    this.machine = context.machine;
    this.bits = bits;
    this.isRv30 = context.isRv30;
    this.rowWords = 4 * context.geometry.columns;
  }

  /** Fills in a macroblock's stored vectors, which are zero so far, and in a B frame the vectors of its record. */
  read(record: i32, above: i32, stored: i32, isLastColumn: boolean): void {
    const words = this.machine.i32;
    const type = words[record + Macroblock.Type];
    const sides = words[record + Macroblock.Sides];
    if (type === Type.Direct) return;
    if (type >= Type.Forward && !this.isRv30) {
      if (type !== Type.Backward) {
        const forward = this.readDifference(this.predictFromOffers(record, above, Type.Forward, isLastColumn));
        words[record + Macroblock.Forward] = forward;
        for (let quarter = 0; quarter < 4; quarter++) words[stored + quarter] = forward;
      }
      if (type === Type.Forward) return;
      const predicted = this.predictFromOffers(record, above, Type.Backward, isLastColumn);
      words[record + Macroblock.Backward] = this.readDifference(predicted);
      return;
    }
    const width = type === Type.Quartered || type === Type.Abreast ? 1 : 2;
    const height = type === Type.Quartered || type === Type.Stacked ? 1 : 2;
    for (let j = 0; j < 2; j += height) {
      for (let i = 0; i < 2; i += width) {
        const sent = this.readDifference(this.predict(stored, sides, i, j, width));
        const first = stored + 2 * j + i;
        const last = first + 2 * (height - 1);
        words[first] = sent;
        words[first + width - 1] = sent;
        words[last] = sent;
        words[last + width - 1] = sent;
      }
    }
    // RV30's B frames store a vector of either direction.
    words[record + Macroblock.Forward] = words[stored];
    words[record + Macroblock.Backward] = words[stored];
  }

  private readDifference(predicted: i32): i32 {
    const x = vectorX(predicted) + this.bits.readSigned();
    return vector(x, vectorY(predicted) + this.bits.readSigned());
  }

  /** The prediction for a part that starts at quarter (i, j) and is `width` quarters wide (8.1). @inline */
  private predict(stored: i32, sides: i32, i: i32, j: i32, width: i32): i32 {
    const words = this.machine.i32;
    const hasLeft = i === 1 || (sides & Side.Left) !== 0;
    // From a quarter to the one on its left, which is in the macroblock before unless i is 1.
    const toLeft = i ? -1 : -3;
    const own = stored + 2 * j + i;
    const a = hasLeft ? words[own + toLeft] : 0;
    if (j === 0 && !(sides & Side.Above)) return a;
    const upper = j ? own - 2 : own + 2 - this.rowWords;
    let c = 0;
    if (i + width < 2) c = words[upper + 1];
    else if (j === 0 && sides & Side.AboveRight) c = words[upper - i + 4];
    else if (hasLeft) c = words[upper + toLeft];
    return medianVector(a, words[upper], c);
  }

  /** The prediction for one direction in a B frame of RV40 (8.3). */
  private predictFromOffers(record: i32, above: i32, direction: Type, isLastColumn: boolean): i32 {
    const sides = this.machine.i32[record + Macroblock.Sides];
    const offers = this.offers;
    this.offerCount = 0;
    if (sides & Side.Left) this.takeOffer(record - Macroblock.Words, direction);
    if (sides & Side.Above) {
      this.takeOffer(above, direction);
      if (!isLastColumn) this.takeOffer(above + Macroblock.Words, direction);
      else if (sides & Side.AboveLeft) this.takeOffer(above - Macroblock.Words, direction);
    }
    if (this.offerCount < 2) return this.offerCount ? offers[0] : 0;
    if (this.offerCount === 3) return medianVector(offers[0], offers[1], offers[2]);
    return vector(half(vectorX(offers[0]) + vectorX(offers[1])), half(vectorY(offers[0]) + vectorY(offers[1])));
  }

  /** @inline */
  private takeOffer(record: i32, direction: Type): void {
    const words = this.machine.i32;
    const type = words[record + Macroblock.Type];
    // Written whether or not it counts, which spares a branch that is hard to foresee.
    this.offers[this.offerCount] = words[record + Macroblock.Forward + direction - Type.Forward];
    this.offerCount += (((1 << direction) | (1 << Type.Both)) >> type) & 1;
  }
}
