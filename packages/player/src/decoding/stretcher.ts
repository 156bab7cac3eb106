// Changes the speed of sound and keeps its pitch, by waveform-similarity overlap-add: each piece of output fades from where
// the last piece would have gone on into the input's nominal place, shifted a little to where the two are most alike.

/** In seconds. The shifts together span a period of a low voice. */
const PIECE = 0.015;
const MOST_SHIFT = 0.007;
/** Likeness is judged on every fourth sample. */
const STRIDE = 4;

export class Stretcher {
  private readonly piece: number;
  private readonly mostShift: number;
  private input: Float32Array[] = [];
  /** Places in `input`: where the next piece should come from, and where the last would go on. */
  private nominal = 0;
  private natural = 0;

  constructor(
    sampleRate: number,
    private readonly rate: number,
  ) {
    this.piece = Math.round(PIECE * sampleRate);
    this.mostShift = Math.round(MOST_SHIFT * sampleRate);
  }

  /** How many of the samples that it was given lie after the place of its next output. */
  get pending(): number {
    return (this.input.at(0)?.length ?? 0) - this.nominal;
  }

  /** Takes more samples, and returns the output that they complete. */
  push(planes: Float32Array[]): Float32Array<ArrayBuffer>[] {
    const { piece, mostShift, rate } = this;
    this.append(planes);
    const room = this.input[0].length - piece - 2 * (piece + mostShift) - this.nominal;
    const count = Math.max(0, Math.floor(room / (piece * rate)));
    const output = planes.map(() => new Float32Array(count * piece));
    for (let at = 0; at < count * piece; at += piece, this.nominal += piece * rate) {
      const { natural } = this;
      const chosen = this.likest(Math.round(this.nominal));
      this.input.forEach((samples, channel) => {
        for (let i = 0; i < piece; i++) {
          output[channel][at + i] = samples[natural + i] + ((samples[chosen + i] - samples[natural + i]) * i) / piece;
        }
      });
      this.natural = chosen + piece;
    }
    return output;
  }

  private append(planes: Float32Array[]): void {
    const done = Math.max(0, Math.min(Math.floor(this.nominal) - this.mostShift, this.natural));
    this.input = planes.map((plane, channel) => {
      const kept = this.input.at(channel)?.subarray(done) ?? [];
      const joined = new Float32Array(kept.length + plane.length);
      joined.set(kept);
      joined.set(plane, kept.length);
      return joined;
    });
    this.nominal -= done;
    this.natural -= done;
  }

  private likest(nominal: number): number {
    const { natural, piece, mostShift } = this;
    const [left, right = left] = this.input;
    let [best, bestScore] = [nominal, 0];
    for (let from = Math.max(0, nominal - mostShift); from <= nominal + mostShift; from++) {
      let [product, energy] = [0, 1e-9];
      for (let i = 0; i < piece; i += STRIDE) {
        product += left[from + i] * left[natural + i] + right[from + i] * right[natural + i];
        energy += left[from + i] * left[from + i] + right[from + i] * right[from + i];
      }
      const score = product / Math.sqrt(energy);
      if (score > bestScore) [best, bestScore] = [from, score];
    }
    return best;
  }
}
