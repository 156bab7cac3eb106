// Detail hides errors of its own scale. As in SSIM, an error counts in inverse proportion to the local variance plus a
// constant, and that is summed over three scales: samples, and the means of 4x4 and of 8x8 samples.
import { clamp } from '@x/presets/portable/math';
import { Context } from '../context';
import { Picture } from '../reconstruct/picture';
import { Emphasis } from '../setup';
import { BlockGrid } from '../syntax/tile';

/** The variance, of 8-bit samples, that halves the visibility of errors. */
const FINE_VARIANCE = 40;
const COARSE_VARIANCE = 20;
/** The share of each scale, and of what nothing can hide. */
const SAMPLE_SHARE = 0.11;
const FOURS_SHARE = 0.54;
const EIGHTS_SHARE = 0.32;
const UNMASKED_SHARE = 0.03;

/** A picture of means, with the variance around each. */
class Scale {
  readonly means: Float32Array;
  private readonly width: i32;
  private readonly height: i32;
  /** The window's mean, and its mean square, along each row. */
  private readonly rowMeans: Float32Array;
  private readonly rowSquares: Float32Array;

  constructor(width: i32, height: i32) {
    this.means = new Float32Array(width * height);
    this.width = width;
    this.height = height;
    this.rowMeans = new Float32Array(width * height);
    this.rowSquares = new Float32Array(width * height);
  }

  /** Takes note that the means are complete. */
  finish(): void {
    const { width, height, means } = this;
    for (let row = 0; row < width * height; row += width) {
      for (let x = 0; x < width; x++) {
        let mean: f64 = 0;
        let square: f64 = 0;
        for (let i = -2; i <= 2; i++) {
          const value = means[row + clamp(x + i, 0, width - 1)];
          mean += windowAt(i) * value;
          square += windowAt(i) * value * value;
        }
        this.rowMeans[row + x] = mean;
        this.rowSquares[row + x] = square;
      }
    }
  }

  /** From 1 where the surroundings are flat, down towards 0. */
  visibilityAt(x: i32, y: i32): f64 {
    let mean: f64 = 0;
    let square: f64 = 0;
    for (let i = -2; i <= 2; i++) {
      const at = clamp(y + i, 0, this.height - 1) * this.width + x;
      mean += windowAt(i) * this.rowMeans[at];
      square += windowAt(i) * this.rowSquares[at];
    }
    return COARSE_VARIANCE / (COARSE_VARIANCE + square - mean * mean);
  }
}

/** Five taps of a Gaussian. */
function windowAt(offset: i32): f64 {
  return offset === 0 ? 0.29 : offset & 1 ? 0.235 : 0.12;
}

/** Fills an emphasis's importance from the source's luma. */
export function measureMasking(
  { machine, bitDepth }: Context,
  source: Picture,
  grid: BlockGrid,
  emphasis: Emphasis,
): void {
  const { columns, rows } = grid;
  const fours = new Scale(columns, rows);
  const eights = new Scale(columns >> 1, rows >> 1);
  const visibilities = new Float32Array((columns * rows) >> 2);
  const unit = 1 << (bitDepth - 8);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      let sum = 0;
      let squares = 0;
      for (let y = 0; y < 4; y++) {
        const at = source.at(0, 4 * column, 4 * row + y) >> 1;
        for (let x = at; x < at + 4; x++) {
          sum += machine.u16[x];
          squares += machine.u16[x] * machine.u16[x];
        }
      }
      const cell = (row >> 1) * (columns >> 1) + (column >> 1);
      const variance = (16 * squares - sum * sum) / (256 * unit * unit);
      fours.means[row * columns + column] = sum / (16 * unit);
      eights.means[cell] += sum / (64 * unit);
      visibilities[cell] += (SAMPLE_SHARE / 4) * (FINE_VARIANCE / (variance + FINE_VARIANCE));
    }
  }
  fours.finish();
  eights.finish();
  for (let y = 0, cell = 0; y < rows >> 1; y++) {
    for (let x = 0; x < columns >> 1; x++, cell++) {
      let visibility = UNMASKED_SHARE + visibilities[cell] + EIGHTS_SHARE * eights.visibilityAt(x, y);
      for (let i = 0; i < 4; i++)
        visibility += (FOURS_SHARE / 4) * fours.visibilityAt(2 * x + (i & 1), 2 * y + (i >> 1));
      let importance: f64 = 1;
      for (let i = 0; i < emphasis.maskingQuarters; i++) importance *= Math.sqrt(Math.sqrt(visibility));
      machine.f32[(emphasis.importance >> 2) + cell] = importance;
    }
  }
}
