import { invalidData } from '@x/core/kit';
import type { BlockBits } from './block-bits';
import { books } from './books';
import { codedBands, MOST_CODED_BANDS, type Element } from './setup';
import { PAN_GROUPS } from './tables';

export const GAIN_POINTS = 9;
export const LARGEST_SCALE = 63;

function checkBudget(bits: BlockBits): void {
  if (bits.bitsLeft < 0) throw invalidData('the side information runs out of data');
}

/** What a block says before its coefficients (format.md, 4). */
export class SideInfo {
  /** Exponents of 2. */
  readonly gains = new Int32Array(GAIN_POINTS);
  /** By pan group. */
  readonly pans = new Int32Array(PAN_GROUPS.length);
  readonly scales = new Int32Array(MOST_CODED_BANDS);
  /** K, and the most that it can be. */
  rung = 0;
  rungs = 0;

  read(bits: BlockBits, element: Element): void {
    this.readGains(bits);
    if (element.isJoint) this.readPans(bits, element);
    this.readScales(bits, element);
    const rungBits = element.isJoint ? Math.log2(element.samples) - 3 : 5;
    this.rung = bits.read(rungBits);
    this.rungs = (1 << rungBits) - 1;
    checkBudget(bits);
  }

  private readGains(bits: BlockBits): void {
    let entries = 0;
    for (; bits.read(1); entries++) checkBudget(bits);
    let point = 0;
    for (; entries > 0; entries--) {
      const place = bits.read(3);
      const exponent = bits.read(1) ? bits.read(4) - 7 : -1;
      while (point <= place) this.gains[point++] = exponent;
      checkBudget(bits);
    }
    while (point < GAIN_POINTS) this.gains[point++] = 0;
  }

  private readPans(bits: BlockBits, { bands, firstShared, panBits }: Element): void {
    const book = bits.read(1) ? books().pans[panBits - 2] : undefined;
    for (let group = PAN_GROUPS[firstShared]; group <= PAN_GROUPS[bands - 1]; group++) {
      this.pans[group] = book ? bits.readSymbol(book) : bits.read(panBits);
      if (this.pans[group] === (1 << panBits) - 1) throw invalidData('a pan value is out of range');
    }
  }

  private readScales(bits: BlockBits, element: Element): void {
    const { firstShared } = element;
    const scaleBooks = books().scales;
    let scale = (this.scales[0] = bits.read(6) - 6);
    for (let band = 1, count = codedBands(element); band < count; band++) {
      const place = band < 2 * firstShared ? band >> 1 : band - firstShared;
      this.scales[band] = scale += bits.readSymbol(scaleBooks[Math.max(0, Math.min(place - 1, 12))]) - 12;
      if (Math.abs(scale) > LARGEST_SCALE) throw invalidData('a scale is out of range');
    }
  }
}
