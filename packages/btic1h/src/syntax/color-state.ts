import type { BitSource } from '@x/bitio';
import { invalidData } from '@x/core/kit';
import { AE, CONTEXT_OF, MASK_BIT, YUVD, YUVDYUV, type Command } from './commands';
import type { Contexts } from './contexts';
import { D, DU, DV, NO_MASKS, U, V } from './names';

/** The colour variables of a stream, and how updates change them. Pairs are for delta and for absolute updates. */
export class ColorState {
  readonly values = new Int32Array(7);
  /** The sub-mode. */
  wide = false;
  private readonly history = new Int32Array(7);
  private readonly quantisers = [0, 1].map(() => new Int32Array(7).fill(1));
  private readonly standingMasks = [NO_MASKS, NO_MASKS];
  private predictor = 0;

  constructor(
    private readonly source: BitSource,
    private readonly contexts: Contexts,
  ) {}

  /** Reads an update of these variables. */
  update(group: number[], absolute = false): void {
    const { values, history, predictor, source, contexts } = this;
    const mask = group.length > 2 ? this.readMask(+absolute) : 255;
    for (const x of group) {
      const before = values[x];
      // The one irregular field: alpha's absolute E is coded as a delta from 0.
      const asDelta = !absolute || (group === AE && x === D);
      if (mask & MASK_BIT[x]) {
        const predicted =
          predictor === 0 ? before : predictor === -1 ? (3 * before - history[x]) >> 1 : 2 * before - history[x];
        const coded = (asDelta ? contexts.delta : contexts.abs)[CONTEXT_OF[x]].readSigned(source);
        values[x] = (absolute ? (x < D ? 128 : 0) : predicted) + Math.imul(coded, this.quantisers[+!asDelta][x]);
      }
      history[x] = absolute ? values[x] : before;
    }
    if (group === YUVD || group === YUVDYUV) this.wide = group === YUVDYUV && !absolute;
  }

  /** Reads the changes of a command's quantisers. */
  changeQuantisers({ quantisers: variables = [], absolute = false }: Command): void {
    const quantisers = this.quantisers[+absolute];
    for (const x of variables) quantisers[x] += this.contexts.qf[CONTEXT_OF[x]].readSigned(this.source);
    quantisers[V] = quantisers[U];
    quantisers[DV] = quantisers[DU];
  }

  /** 0 predicts no change, -1 half the last change, and -2 all of it. */
  setPredictor(predictor: number): void {
    if (predictor > 0 || predictor < -2) throw invalidData(`there is no predictor ${predictor}`);
    if (this.predictor === 0) this.history.set(this.values);
    this.predictor = predictor;
  }

  /** Flag -1 switches the masks of delta updates, and -2 those of absolute ones. */
  switchMasks(flag: number, on: boolean): void {
    if (flag < -2) throw invalidData(`there is no flag ${flag}`);
    if (!on || this.standingMasks[~flag] === NO_MASKS) this.standingMasks[~flag] = on ? 255 : NO_MASKS;
  }

  private readMask(kind: number): number {
    const standing = this.standingMasks[kind];
    const code = standing === NO_MASKS ? 0 : this.contexts.maskIdx.read(this.source);
    if (code === 0) return standing;
    if (code > 256) throw invalidData(`there is no mask ${code}`);
    const mask = this.contexts.useMask(code - 1);
    if (mask & 1) this.standingMasks[kind] = mask;
    return mask;
  }
}
