import { PRED_SIZE } from '../layout';
import { IntraPredictor } from '../reconstruct/intra';
import { Picture } from '../reconstruct/picture';
import { Block } from '../syntax/block';
import { Residual } from '../syntax/residual';
import { MODE_TO_TX_TYPE, txTypeWithin } from '../syntax/transform';
import { ResidualCoder } from './residual-coder';

/** Codes and reconstructs planes of intra blocks whose modes are set. */
export class IntraPlanes {
  readonly predictor: IntraPredictor;
  readonly coder: ResidualCoder;
  /** The picture that blocks are predicted from. */
  neighbours: Picture;
  private readonly pred: i32;

  constructor(coder: ResidualCoder) {
    this.coder = coder;
    this.predictor = new IntraPredictor(coder.context);
    this.neighbours = coder.recon;
    this.pred = coder.context.reserve(PRED_SIZE);
  }

  /** Gathers the edges of a whole plane, and returns its layout. */
  gather(block: Block, plane: i32): Residual {
    const residual = this.coder.begin(block, plane);
    this.predictor.gather(this.coder.tile, this.neighbours, block, residual, -1);
    return residual;
  }

  /**
   * Codes a plane into its trial and returns the cost, giving up beyond `limit`. `whole` is the prediction of the whole
   * plane, which serves if that is one transform block or has a palette.
   */
  code(block: Block, plane: i32, whole: i32, txTypes: i32, limit: f64): f64 {
    const { coder } = this;
    const residual = coder.begin(block, plane);
    const likely = txTypeWithin(residual.txTypeSet, MODE_TO_TX_TYPE[plane ? block.uvMode : block.yMode]);
    for (let index = 0; index < residual.count; index++) {
      const pred = this.predict(block, residual, index, whole);
      coder.quantise(block, residual, index, pred, likely, txTypes);
      if (coder.costOf(residual) >= limit) return Infinity;
      if (index + 1 < residual.count && this.neighbours === coder.recon) coder.reconstruct(residual, index, pred);
    }
    return coder.costOf(residual);
  }

  /** Reconstructs a plane from its best residual. `whole` is as for `code`. */
  reconstruct(block: Block, plane: i32, whole: i32): void {
    const residual = this.coder.best[plane];
    for (let index = 0; index < residual.count; index++) {
      this.coder.reconstruct(residual, index, this.predict(block, residual, index, whole));
    }
  }

  private predict(block: Block, residual: Residual, index: i32, whole: i32): i32 {
    if (residual.isWhole || block.paletteSize(residual.plane) > 0) return residual.within(whole, index);
    this.predictor.gather(this.coder.tile, this.neighbours, block, residual, index);
    this.predictor.predict(this.pred, block, residual.plane);
    return this.pred;
  }
}
