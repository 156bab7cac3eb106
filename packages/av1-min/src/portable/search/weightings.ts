import { Context } from '../context';
import { COEF_STRIDE, COEFS_SIZE, WEIGHTING_MATRIX, WEIGHTING_SIZE, WEIGHTING_WEIGHTS } from '../layout';
import { Emphasis, FrameSetup } from '../setup';
import { IDTX } from '../syntax/constants';
import { Residual } from '../syntax/residual';
import { txClassOf } from '../syntax/scan';

/** The frequency that stands for all of them along an axis that is not transformed. */
const UNTRANSFORMED_FREQUENCY = 0.35;
/** A typical frequency of what a transform with a side of 64 drops. */
const DROPPED_FREQUENCY = 0.7;
/** Two-dimensional, horizontal, vertical, and no transform. */
const KINDS = 4;
/** The heap that all weightings may take: 19 sizes of the first kind, 9 of the next two and 14 of the last. */
export const WEIGHTINGS_SIZE = (2 * (19 + 9 + 9 + 14) + 1) * WEIGHTING_SIZE;

/** Builds, when first asked for, the quantiser matrix and the weights of errors for a plane's transform size and type. */
export class Weightings {
  /** The address of the weighting that changes nothing. */
  readonly flat: i32;
  private readonly context: Context;
  private readonly emphasis: Emphasis;
  private readonly matrices: i32;
  private readonly built: Int32Array = new Int32Array(2 * KINDS * 25);

  constructor(context: Context, { emphasis, tools }: FrameSetup) {
    const { machine } = context;
    const flat = context.reserve(WEIGHTING_SIZE);
    for (let at = 0; at < COEFS_SIZE; at += 4) {
      machine.i32[(flat + WEIGHTING_MATRIX + at) >> 2] = 32;
      machine.f32[(flat + WEIGHTING_WEIGHTS + at) >> 2] = 1;
    }
    this.flat = flat;
    this.context = context;
    this.emphasis = emphasis;
    this.matrices = tools.matrices;
  }

  /** Whether all weightings are flat. */
  get isFlat(): boolean {
    return this.emphasis.luma.peak === 0;
  }

  /** The weight of the luma errors that a transform with a side of 64 cannot code. */
  get droppedWeight(): f64 {
    return this.weightAt(0, DROPPED_FREQUENCY, 0);
  }

  /** The weight of a plane's errors whose frequencies are not known. */
  sampleWeight(plane: i32): f64 {
    return this.isFlat ? 1 : this.weightAt(plane, UNTRANSFORMED_FREQUENCY, UNTRANSFORMED_FREQUENCY);
  }

  /** The address of a weighting. */
  of({ plane, txWidthLog2, txHeightLog2 }: Residual, type: i32): i32 {
    if (this.isFlat) return this.flat;
    const kind = type === IDTX ? 3 : txClassOf(type);
    const at = 25 * ((plane ? KINDS : 0) + kind) + 5 * txWidthLog2 + txHeightLog2 - 12;
    if (!this.built[at]) this.built[at] = this.build(plane, txWidthLog2, txHeightLog2, kind);
    return this.built[at];
  }

  private weightAt(plane: i32, across: f64, down: f64): f64 {
    const { peak, floor, knee } = plane ? this.emphasis.chroma : this.emphasis.luma;
    return peak * (floor + (1 - floor) / (1 + (across * across + down * down) / (knee * knee)));
  }

  private build(plane: i32, widthLog2: i32, heightLog2: i32, kind: i32): i32 {
    const { machine } = this.context;
    const address = this.context.reserve(WEIGHTING_SIZE);
    const matrix = kind || !this.matrices ? 0 : this.matrices + (plane ? 32 * 48 : 0);
    const width = 1 << widthLog2;
    const height = 1 << heightLog2;
    for (let y = 0; y < Math.min(height, 32); y++) {
      for (let x = 0; x < Math.min(width, 32); x++) {
        const at = address + 4 * (y * COEF_STRIDE + x);
        const across = kind & 2 ? UNTRANSFORMED_FREQUENCY : (x + 0.5) / width;
        const down = kind & 1 ? UNTRANSFORMED_FREQUENCY : (y + 0.5) / height;
        const entry = matrix ? machine.u8[matrix + matrixIndex(x, y, Math.min(width, 32), Math.min(height, 32))] : 32;
        machine.i32[(at + WEIGHTING_MATRIX) >> 2] = entry;
        machine.f32[(at + WEIGHTING_WEIGHTS) >> 2] = this.weightAt(plane, across, down);
      }
    }
    return address;
  }
}

/** Where a side's coefficient lies along a longer side of a fundamental matrix. */
function subsampled(index: i32, length: i32, fundamental: i32): i32 {
  const ratio = (fundamental / length) | 0;
  return ratio * index + ((ratio - 1) >> 1);
}

/** Section 9.5.2. The matrix of a tall transform is the transpose of a wide one's. */
function matrixIndex(x: i32, y: i32, width: i32, height: i32): i32 {
  if (height > width) return matrixIndex(y, x, height, width);
  return (
    (width > height ? 32 * (32 + subsampled(y, height, 16)) : 32 * subsampled(y, height, 32)) + subsampled(x, width, 32)
  );
}
