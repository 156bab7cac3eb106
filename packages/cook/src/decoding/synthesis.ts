import { Heap } from '@x/core/kit';
import binary from '../generated/transform';
import { transformKernels, turnsFor, type TransformKernels } from '../plain/transform';
import { GAIN_POINTS } from '../syntax/side-info';

/** Enough for ten channels of the longest frames. */
const HEAP_BYTES = 1 << 17;
/** 50 bands, which may be more than a frame has samples. */
const MOST_COEFFICIENTS = 1024;

/** One channel's frame at hand, and what it keeps of the last. */
export interface Channel {
  spectrum: Float32Array;
  gains: Int32Array;
  overlap: Float32Array;
  previousGains: Int32Array;
}

const tables = new Map<number, Float32Array[]>();

/** The turns and the window for a frame length. They are kept, since making them takes as long as a second of sound. */
function tablesFor(samples: number): Float32Array[] {
  const scale = Math.sqrt(2 / samples) / 32768;
  const sine = (_: unknown, n: number): number => scale * Math.sin((Math.PI * (n + 0.5)) / (2 * samples));
  const made = tables.get(samples) ?? [turnsFor(samples), Float32Array.from({ length: samples }, sine)];
  tables.set(samples, made);
  return made;
}

/** Turns spectra into samples (format.md, 8). */
export class Synthesis {
  readonly channels: Channel[];
  private readonly kernels: TransformKernels;
  private readonly turns: number;
  private readonly window: number;
  private readonly work: number;
  private readonly output: Float32Array;

  constructor(
    private readonly samples: number,
    count: number,
    simd: boolean | undefined,
  ) {
    const heap = new Heap(HEAP_BYTES, simd);
    this.kernels = heap.load(binary, transformKernels);
    [this.turns, this.window] = tablesFor(samples).map((table) => heap.put(table));
    this.work = heap.alloc(8 * samples);
    this.output = heap.array(Float32Array, samples);
    this.channels = Array.from({ length: count }, () => ({
      spectrum: heap.array(Float32Array, MOST_COEFFICIENTS),
      gains: new Int32Array(GAIN_POINTS),
      overlap: heap.array(Float32Array, samples / 2),
      previousGains: new Int32Array(GAIN_POINTS),
    }));
  }

  /** The samples of each channel's spectrum, which is used up. */
  run(): Float32Array[] {
    const { kernels, samples, output } = this;
    // One buffer for all, since making one takes longer than the transform.
    const all = new Float32Array(this.channels.length * samples);
    return this.channels.map(({ spectrum, gains, overlap, previousGains }, i) => {
      kernels.dct4(spectrum.byteOffset, samples, this.turns, this.work);
      kernels.overlap(output.byteOffset, spectrum.byteOffset, overlap.byteOffset, samples, this.window, 2 ** gains[0]);
      this.followGainCurve(previousGains);
      previousGains.set(gains);
      kernels.clip(output.byteOffset, samples);
      all.set(output, i * samples);
      return all.subarray(i * samples, (i + 1) * samples);
    });
  }

  /** Forgets the last frame. */
  reset(): void {
    for (const { overlap, previousGains } of this.channels) {
      overlap.fill(0);
      previousGains.fill(0);
    }
  }

  private followGainCurve(gains: Int32Array): void {
    const length = this.samples >> 3;
    for (let part = 0; part < 8; part++) {
      if (gains[part] === 0 && gains[part + 1] === 0) continue;
      const ratio = 2 ** ((gains[part + 1] - gains[part]) / length);
      for (let n = part * length, gain = 2 ** gains[part]; n < (part + 1) * length; n++, gain *= ratio)
        this.output[n] *= gain;
    }
  }
}
