import { invalidData } from '@x/core/kit';
import { BlockBits } from '../syntax/block-bits';
import { ClassLadder } from '../syntax/classes';
import { BAND, CoefficientReader } from '../syntax/coefficients';
import { codedBands, MOST_CODED_BANDS, type Element } from '../syntax/setup';
import { SideInfo } from '../syntax/side-info';
import { PAN_GROUPS, PAN_WEIGHTS } from '../syntax/tables';
import type { Channel } from './synthesis';

/** Reads a frame into the spectra and gains of its channels (format.md, 3 and 7). */
export class FrameParser {
  private readonly bits: BlockBits;
  private readonly side = new SideInfo();
  private readonly ladder = new ClassLadder();
  private readonly coefficients = new CoefficientReader();
  /** The coded bands of a joint pair. */
  private readonly joint = new Float32Array(BAND * MOST_CODED_BANDS);

  constructor(
    private readonly elements: Element[],
    mostBytes: number,
  ) {
    this.bits = new BlockBits(mostBytes);
  }

  parse(frame: Uint8Array, channels: Channel[]): void {
    const { elements, bits } = this;
    // The frame ends with the sizes of all elements but the first.
    const sizesAt = frame.length - elements.length;
    let size = sizesAt + 1;
    for (let i = 1; i < elements.length; i++) size -= 2 * frame[sizesAt + i];
    if (!(size >= 0)) throw invalidData('the elements are larger than their frame');
    for (let i = 0, offset = 0; i < elements.length; offset += size, size = 2 * frame[sizesAt + ++i]) {
      const element = elements[i];
      const own = element.channels.map((index) => channels[index]);
      if (element.isJoint) {
        bits.start(frame, offset, size);
        this.readBlock(element, this.joint);
        this.pan(element, own[0].spectrum, own[1].spectrum);
      }
      own.forEach(({ spectrum, gains }, half) => {
        if (!element.isJoint) {
          const length = Math.floor(size / own.length);
          bits.start(frame, offset + half * length, length);
          this.readBlock(element, spectrum);
        }
        spectrum.fill(0, BAND * element.bands, element.samples);
        gains.set(this.side.gains);
      });
    }
  }

  /** Starts the noise anew. */
  reset(): void {
    this.coefficients.reset();
  }

  private readBlock(element: Element, to: Float32Array): void {
    const { bits, side } = this;
    const count = codedBands(element);
    side.read(bits, element);
    const classes = this.ladder.choose(side, count, bits.bitsLeft, element.samples);
    this.coefficients.read(bits, classes, side.scales, count, to);
  }

  private pan({ bands, firstShared, panBits }: Element, left: Float32Array, right: Float32Array): void {
    const { joint } = this;
    const weights = PAN_WEIGHTS[panBits - 2];
    for (let band = 0; band < bands; band++) {
      const isShared = band >= firstShared;
      const value = this.side.pans[PAN_GROUPS[band]];
      const leftWeight = isShared ? weights[value] : 1;
      const rightWeight = isShared ? weights[weights.length - 1 - value] : 1;
      const toLeft = BAND * (isShared ? firstShared : band);
      const toRight = isShared ? toLeft : toLeft + BAND;
      for (let i = BAND * band; i < BAND * (band + 1); i++) {
        left[i] = leftWeight * joint[i + toLeft];
        right[i] = rightWeight * joint[i + toRight];
      }
    }
  }
}
