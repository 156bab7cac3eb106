// A Gaussian of deviation 1.5 as the sum of three truncated cosines, each made by a recursion (Charalampidis, 2016).
// It works in single precision on purpose: on flat pictures, SSIMULACRA 2's scores owe over a point to its rounding.
const { fround } = Math;

/** A result depends on the inputs up to this far away. */
export const REACH = 4;
/** What the recursions are fed with lies this far apart. */
const SPAN = 2 * REACH + 2;

/** For each cosine, the factors of the input and of the last output. */
const FEEDS = /* @__PURE__ */ Float32Array.of(0.0552952357, -0.058836687, 0.0129558191);
const TURNS = /* @__PURE__ */ Float32Array.of(1.9021130326, 1.1755705046, 0);

/** Advances the three recursions whose last two outputs are at `state[at]`, and returns their sum. */
function step(state: Float32Array, at: number, input: number): number {
  let sum = 0;
  for (let k = 0; k < 3; k++, at += 2) {
    const output = fround(FEEDS[k] * input + fround(TURNS[k] * state[at] - state[at + 1]));
    state[at + 1] = state[at];
    state[at] = output;
    sum = fround(sum + output);
  }
  return sum;
}

/** Blurs a plane that it is given row by row, with zeros all around. A result comes `REACH` rows late. */
export class RecursiveBlur {
  /** The next row goes here. */
  readonly input: Float32Array;
  private readonly padded: Float32Array;
  private readonly output: Float32Array;
  /** The last rows, blurred along themselves, and the recursions down each column. */
  private readonly rows: Float32Array[];
  private readonly columns: Float32Array;

  constructor(width: number) {
    this.padded = new Float32Array(SPAN + width + REACH);
    this.input = this.padded.subarray(SPAN, SPAN + width);
    this.output = new Float32Array(width);
    this.rows = Array.from({ length: SPAN + 1 }, () => new Float32Array(width));
    this.columns = new Float32Array(6 * width);
  }

  /** Takes the input, and returns the next row of the result. */
  advance(): Float32Array {
    const { padded, rows, output, columns } = this;
    rows.push(...rows.splice(0, 1));
    const [oldest, newest] = [rows[0], rows[SPAN]];
    const along = new Float32Array(6);
    for (let x = -REACH; x < output.length; x++) {
      const blurred = step(along, 0, fround(padded[x + REACH] + padded[x + REACH + SPAN]));
      if (x < 0) continue;
      newest[x] = blurred;
      output[x] = step(columns, 6 * x, fround(oldest[x] + blurred));
    }
    return output;
  }
}
