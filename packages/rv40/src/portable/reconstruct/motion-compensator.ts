import { vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import { clamp } from '@x/presets/portable/math';
import { Context } from '../context';
import { Area, ScratchLine } from '../layout';
import { half } from '../vector';

/** A block further out than this sees only the picture's edge, so it can be moved in without changing. */
const LUMA_REACH = 19;
const CHROMA_REACH = 9;
/** Makes a component positive, so that a division rounds it down. */
const THIRDS_BIAS = 3 * 16384;

/** A component in thirds as 4 times its whole samples, plus its fraction. @inline */
function fromThirds(component: i32): i32 {
  return component + (((component + THIRDS_BIAS) / 3) | 0) - 16384;
}

/**
 * Predicts a part from one reference (format.md, 9.2 and 9.3).
 *
 * Each method returns where the prediction is. That is `to`, but for a vector of whole samples it is the place in the
 * reference itself, and nothing is written.
 */
export class MotionCompensator {
  private readonly machine: Machine;
  private readonly isRv30: boolean;
  private readonly stride: i32;
  private readonly codedWidth: i32;
  private readonly codedHeight: i32;
  private readonly chromaOffset: i32;
  private readonly taps: i32;
  private readonly firstPass: i32;
  private readonly chromaRounding: Uint8Array;

  constructor(context: Context) {
    const geometry = context.geometry;
    this.machine = context.machine;
    this.isRv30 = context.isRv30;
    this.stride = geometry.stride;
    this.codedWidth = 16 * geometry.columns;
    this.codedHeight = 16 * geometry.rows;
    this.chromaOffset = geometry.chromaOffset;
    this.taps = context.areas[Area.LumaTaps];
    this.firstPass = context.areas[Area.Scratch] + ScratchLine.FirstPass * geometry.stride;
    this.chromaRounding = context.machine.bytesAt(context.areas[Area.ChromaRounding]);
  }

  luma(to: i32, reference: i32, x: i32, y: i32, width: i32, height: i32, motion: i32): i32 {
    const vx = this.isRv30 ? fromThirds(vectorX(motion)) : vectorX(motion);
    const vy = this.isRv30 ? fromThirds(vectorY(motion)) : vectorY(motion);
    const stride = this.stride;
    const line = clamp(y + (vy >> 2), -LUMA_REACH, this.codedHeight + 1);
    const from = reference + line * stride + clamp(x + (vx >> 2), -LUMA_REACH, this.codedWidth + 1);
    const fractions = (vx & 3) | ((vy & 3) << 2);
    if (!fractions) return from;
    if (this.isRv30) this.machine.interpolateThirds(to, from, stride, width, height, fractions, this.taps);
    else this.machine.interpolateQuarters(to, from, stride, width, height, fractions, this.taps, this.firstPass);
    return to;
  }

  /** The position and height are those of luma. Both planes are predicted, always 8 samples wide. */
  chroma(to: i32, reference: i32, x: i32, y: i32, height: i32, motion: i32): i32 {
    const vx = this.isRv30 ? fromThirds(half(vectorX(motion))) : half(vectorX(motion));
    const vy = this.isRv30 ? fromThirds(half(vectorY(motion))) : half(vectorY(motion));
    const stride = this.stride;
    const line = clamp((y >> 1) + (vy >> 2), -CHROMA_REACH, this.codedHeight >> 1);
    const column = clamp((x >> 1) + (vx >> 2), -CHROMA_REACH, this.codedWidth >> 1);
    const from = reference + this.chromaOffset + line * stride + column;
    let fx = vx & 3;
    let fy = vy & 3;
    if (!(fx | fy)) return from;
    if (this.isRv30) {
      // The thirds 0, 1 and 2 are taken as 0, 3 and 5 eighths.
      this.machine.interpolateChroma(to, from, stride, height >> 1, (5 * fx + 1) >> 1, (5 * fy + 1) >> 1, 32);
      return to;
    }
    // The format takes three quarters both ways as a half both ways (9.3).
    if (fx + fy === 6) fx = fy = 2;
    this.machine.interpolateChroma(to, from, stride, height >> 1, 2 * fx, 2 * fy, this.chromaRounding[4 * fy + fx]);
    return to;
  }
}
