import { Context } from '../context';
import { Area, EVEN_WEIGHT, Field, FrameType, FULL_WEIGHT, Macroblock, ScratchLine, Type } from '../layout';
import { scaled } from '../vector';
import { MotionCompensator } from './motion-compensator';

/** From the forward prediction in the scratch area to the backward one. */
const BACKWARD_OFFSET = 16;

/** Predicts the inter macroblocks of a row, in as few parts as their vectors allow (format.md, 9). */
export class InterPredictor {
  private readonly context: Context;
  private readonly machine: Machine;
  private readonly compensator: MotionCompensator;
  private readonly stride: i32;
  private readonly scratch: i32;
  private readonly scratchChroma: i32;
  /** The macroblock's first luma sample. */
  private x: i32 = 0;
  private y: i32 = 0;
  /** The row's stored vectors: its own in a P frame, and the newest anchor's in a B frame. */
  private stored: i32 = 0;
  /** The weights of a direct macroblock's two predictions. */
  private forwardShare: i32 = 0;
  private backwardShare: i32 = 0;

  constructor(context: Context) {
    const stride = context.geometry.stride;
    this.context = context;
    this.machine = context.machine;
    this.compensator = new MotionCompensator(context);
    this.stride = stride;
    this.scratch = context.areas[Area.Scratch];
    this.scratchChroma = context.areas[Area.Scratch] + ScratchLine.Chroma * stride;
  }

  startRow(row: i32): void {
    const context = this.context;
    const forward = context.frame[Field.ForwardWeight];
    const backward = context.frame[Field.BackwardWeight];
    // A weight above 1 comes from a time that is not between the anchors' (12.3).
    const isEven = context.isRv30 || Math.max(forward, backward) > FULL_WEIGHT;
    this.y = 16 * row;
    this.stored = context.vectorsOf(context.frame[Field.Type] === FrameType.B ? Field.Newest : Field.Picture, row);
    this.forwardShare = isEven ? EVEN_WEIGHT : forward;
    this.backwardShare = isEven ? EVEN_WEIGHT : backward;
  }

  predict(record: i32, column: i32, luma: i32, chroma: i32): void {
    const words = this.machine.i32;
    const frame = this.context.frame;
    const type = words[record + Macroblock.Type];
    const stored = this.stored + 4 * column;
    this.x = 16 * column;
    if (frame[Field.Type] !== FrameType.B) this.predictQuarters(luma, chroma, frame[Field.Newest], stored, FULL_WEIGHT);
    else if (type === Type.Skip || type === Type.Direct) this.predictDirect(luma, chroma, stored);
    else if (type === Type.Both) {
      const forward = words[record + Macroblock.Forward];
      this.predictBoth(luma, chroma, forward, words[record + Macroblock.Backward], EVEN_WEIGHT, EVEN_WEIGHT);
    } else {
      const isForward = type === Type.Forward;
      const motion = words[record + (isForward ? Macroblock.Forward : Macroblock.Backward)];
      this.predictPart(luma, chroma, frame[isForward ? Field.Older : Field.Newest], 0, 0, 16, 16, motion);
    }
  }

  private predictDirect(luma: i32, chroma: i32, stored: i32): void {
    const words = this.machine.i32;
    const frame = this.context.frame;
    const forwardScale = frame[Field.BackwardWeight];
    const backwardScale = -frame[Field.ForwardWeight];
    const first = words[stored];
    if (!((first ^ words[stored + 1]) | (first ^ words[stored + 2]) | (first ^ words[stored + 3]))) {
      const forward = scaled(first, forwardScale);
      this.predictBoth(luma, chroma, forward, scaled(first, backwardScale), this.forwardShare, this.backwardShare);
      return;
    }
    const scratch = this.scratch;
    const scratchChroma = this.scratchChroma;
    const backward = scratch + BACKWARD_OFFSET;
    const backwardChroma = scratchChroma + BACKWARD_OFFSET;
    this.predictQuarters(scratch, scratchChroma, frame[Field.Older], stored, forwardScale);
    this.predictQuarters(backward, backwardChroma, frame[Field.Newest], stored, backwardScale);
    this.machine.mixLuma(luma, scratch, backward, this.stride, this.forwardShare, this.backwardShare);
    this.machine.mixChroma(chroma, scratchChroma, backwardChroma, this.stride, this.forwardShare, this.backwardShare);
  }

  private predictBoth(
    luma: i32,
    chroma: i32,
    forward: i32,
    backward: i32,
    forwardShare: i32,
    backwardShare: i32,
  ): void {
    const compensator = this.compensator;
    const older = this.context.frame[Field.Older];
    const newest = this.context.frame[Field.Newest];
    const x = this.x;
    const y = this.y;
    let first = compensator.luma(this.scratch, older, x, y, 16, 16, forward);
    let second = compensator.luma(this.scratch + BACKWARD_OFFSET, newest, x, y, 16, 16, backward);
    this.machine.mixLuma(luma, first, second, this.stride, forwardShare, backwardShare);
    first = compensator.chroma(this.scratchChroma, older, x, y, 16, forward);
    second = compensator.chroma(this.scratchChroma + BACKWARD_OFFSET, newest, x, y, 16, backward);
    this.machine.mixChroma(chroma, first, second, this.stride, forwardShare, backwardShare);
  }

  /** Predicts with four stored vectors, each scaled by `scale` / `FULL_WEIGHT`. Quarters with equal vectors make one part. */
  private predictQuarters(luma: i32, chroma: i32, reference: i32, stored: i32, scale: i32): void {
    const words = this.machine.i32;
    const width = (words[stored] ^ words[stored + 1]) | (words[stored + 2] ^ words[stored + 3]) ? 8 : 16;
    const height = (words[stored] ^ words[stored + 2]) | (words[stored + 1] ^ words[stored + 3]) ? 8 : 16;
    for (let top = 0; top < 16; top += height) {
      for (let left = 0; left < 16; left += width) {
        const motion = scaled(words[stored + (top >> 2) + (left >> 3)], scale);
        this.predictPart(luma, chroma, reference, left, top, width, height, motion);
      }
    }
  }

  /** A narrow part may be written as wide as a macroblock. Whatever comes next to its right overwrites the excess. */
  private predictPart(
    luma: i32,
    chroma: i32,
    from: i32,
    left: i32,
    top: i32,
    width: i32,
    height: i32,
    motion: i32,
  ): void {
    const stride = this.stride;
    const toLuma = luma + top * stride + left;
    const toChroma = chroma + (top >> 1) * stride + (left >> 1);
    let made = this.compensator.luma(toLuma, from, this.x + left, this.y + top, width, height, motion);
    if (made !== toLuma) this.machine.copyLuma(toLuma, made, stride, height);
    made = this.compensator.chroma(toChroma, from, this.x + left, this.y + top, height, motion);
    if (made !== toChroma) this.machine.copyChroma(toChroma, made, stride, height >> 1);
  }
}
