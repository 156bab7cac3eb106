import { PRED_SIZE, PRED_STRIDE } from '../../layout';
import { Warp } from '../../reconstruct/warp';
import { Block } from '../../syntax/block';
import { LOCALWARP, OBMC } from '../../syntax/constants';
import { MotionTrial } from '../motion-trial';
import { ResidualCoder } from '../residual-coder';
import { InterFrame } from './frame';
import { Signalling } from './signalling';

/** The trial of inter frames, which also predicts its candidates. */
export class InterTrial extends MotionTrial {
  private readonly frame: InterFrame;
  private readonly signalling: Signalling;
  private readonly warp: Warp = new Warp();

  constructor(coder: ResidualCoder, frame: InterFrame, signalling: Signalling) {
    super(coder);
    this.frame = frame;
    this.signalling = signalling;
  }

  /** Predicts the block's luma and returns where, or 0 if its warp is invalid. */
  predictLuma(block: Block): i32 {
    if (block.motionMode === LOCALWARP && !this.warp.fit(block, this.signalling.neighbours.warpSamples(block.ref0)))
      return 0;
    return this.predict(block, 0);
  }

  /** Takes a luma prediction of the block that was made elsewhere. */
  adoptLuma(block: Block, pred: i32): void {
    const { width, height } = this.region.cover(block, 0, 0);
    this.coder.machine.copyBlock(this.preds, PRED_STRIDE, pred, PRED_STRIDE, width, height);
  }

  /** Codes a block whose luma has just been predicted, with and without a residual. */
  measure(block: Block): void {
    this.code(block, this.signalling.rate(block), this.signalling.fitsSkipMode(block));
  }

  protected override predictChroma(block: Block): void {
    for (let plane = 1; plane < this.planes; plane++) this.predict(block, plane);
  }

  private predict(block: Block, plane: i32): i32 {
    const { predictor, references } = this.frame;
    const region = this.region.cover(block, plane, this.coder.source.planes[plane].shift);
    const dst = this.preds + plane * PRED_SIZE;
    if (block.ref1) {
      predictor.compound(dst, region, block, references);
    } else if (block.motionMode === LOCALWARP && Math.min(region.width, region.height) >= 8) {
      predictor.warp(dst, region, references[block.ref0], this.warp);
    } else {
      predictor.translate(dst, region, references[block.ref0], block.mv0, block.interpFilter);
      if (block.motionMode === OBMC)
        predictor.blendNeighbours(dst, region, block, this.signalling.neighbours, references);
    }
    return dst;
  }
}
