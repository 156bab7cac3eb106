/** Zero crossings of the sinc on each side, and the positions between two samples for which it is tabulated. */
const CROSSINGS = 16;
const PHASES = 256;
/** Of the lower of the two Nyquist frequencies. It leaves the window room to fall off. */
const PASSBAND = 0.94;

/** A row of `taps` weights for each phase, and one more to interpolate toward. The window is Nuttall's. */
function sincTable(taps: number, cutoff: number): Float32Array {
  const table = new Float32Array((PHASES + 1) * taps);
  for (let phase = 0; phase <= PHASES; phase++) {
    const weights = Array.from({ length: taps }, (_, k) => {
      const distance = k + 1 - taps / 2 - phase / PHASES;
      const [angle, turn] = [Math.PI * distance * cutoff, (2 * Math.PI * distance) / taps];
      const shape =
        0.355768 + 0.487396 * Math.cos(turn) + 0.144232 * Math.cos(2 * turn) + 0.012604 * Math.cos(3 * turn);
      return angle === 0 ? shape : (shape * Math.sin(angle)) / angle;
    });
    const sum = weights.reduce((a, b) => a + b);
    table.set(
      weights.map((weight) => weight / sum),
      phase * taps,
    );
  }
  return table;
}

/** Changes the rate of one or two channels with a windowed sinc. Its first output sample lies on its first input sample. */
export class Resampler {
  /** How much faster than its nominal rate the input is played, near 1. */
  speed = 1;
  private readonly ratio: number;
  private readonly taps: number;
  private readonly table: Float32Array;
  private input: Float32Array[];
  private length: number;
  /** Where in `input` the next output sample lies. */
  private position: number;

  constructor(inputRate: number, outputRate: number, channels: number) {
    this.ratio = inputRate / outputRate;
    this.taps = 2 * Math.ceil(CROSSINGS * Math.max(1, this.ratio));
    this.table = sincTable(this.taps, PASSBAND / Math.max(1, this.ratio));
    this.input = Array.from({ length: channels }, () => new Float32Array(this.taps));
    this.position = this.length = this.taps / 2;
  }

  /** How many output samples the input so far will still give. */
  get pending(): number {
    return (this.length - this.position) / (this.ratio * this.speed);
  }

  add(planes: Float32Array[], count: number): void {
    const used = Math.floor(this.position) - this.taps / 2;
    const kept = this.length - used;
    this.input = this.input.map((old, channel) => {
      const room = kept + count <= old.length ? old : new Float32Array(2 * (kept + count));
      room.set(old.subarray(used, this.length));
      room.set(planes[channel].subarray(0, count), kept);
      return room;
    });
    [this.length, this.position] = [kept + count, this.position - used];
  }

  /** Fills `out` with interleaved samples, if there is input enough for all of it. */
  read(out: Float32Array): boolean {
    const { taps, table, input } = this;
    const [left, right = left] = input;
    const step = this.ratio * this.speed;
    let { position } = this;
    if (position + (step * out.length) / input.length + taps / 2 >= this.length) return false;
    for (let at = 0; at < out.length; at += input.length, position += step) {
      const whole = Math.floor(position);
      const phase = (position - whole) * PHASES;
      const row = Math.floor(phase) * taps;
      const between = phase - Math.floor(phase);
      const first = whole + 1 - taps / 2;
      let leftSum = 0;
      let rightSum = 0;
      for (let k = 0; k < taps; k++) {
        const weight = table[row + k] + between * (table[row + taps + k] - table[row + k]);
        leftSum += weight * left[first + k];
        rightSum += weight * right[first + k];
      }
      out[at] = leftSum;
      out[at + input.length - 1] = rightSum;
    }
    this.position = position;
    return true;
  }
}
