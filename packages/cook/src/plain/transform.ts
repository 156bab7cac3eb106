import type { Heap } from '@x/core/kit';

/** The kernels, on 32-bit floats. The twins round wherever the kernels do, so both give the same bits. */
export interface TransformKernels {
  /** The DCT-IV in place (format.md, 8.1). `turns` has `turnsFor(samples)`, and `work` room for twice the samples. */
  dct4(spectrum: number, samples: number, turns: number, work: number): void;
  /**
   * Unfolds, windows and overlaps (8.2). `current` is this frame's DCT-IV, and `previous` the upper half of the last one's,
   * which it renews. `window` has the rising half of the sine window.
   */
  overlap(to: number, current: number, previous: number, samples: number, window: number, gain: number): void;
  /** Limits samples to -1..1. */
  clip(at: number, samples: number): void;
}

/** Real parts and then imaginary parts: of r[j], and then of the factors for each pass of the FFT. */
export function turnsFor(samples: number): Float32Array {
  const turns = (count: number, angle: (i: number) => number): number[] =>
    [Math.cos, Math.sin].flatMap((part) =>
      Array.from({ length: count }, (_, i) => part((-Math.PI * angle(i)) / samples)),
    );
  const lists = [turns(samples / 2, (j) => j + 1 / 8)];
  for (let run = 1; run < samples / 2; run *= 2) lists.push(turns(samples / 4, (i) => 4 * (i & -run)));
  return Float32Array.from(lists.flat());
}

export function transformKernels({ f32 }: Heap): TransformKernels {
  const { fround } = Math;
  const productRe = (re: number, im: number, turn: number, toIm: number): number =>
    fround(re * f32[turn]) - fround(im * f32[turn + toIm]);
  const productIm = (re: number, im: number, turn: number, toIm: number): number =>
    fround(re * f32[turn + toIm]) + fround(im * f32[turn]);

  /** A pass of Stockham's FFT, which sorts as it goes. Its arguments are indexes. */
  function pass(to: number, from: number, turns: number, half: number, run: number): void {
    const quarter = half >> 1;
    for (let i = 0, a = from; i < quarter; i++, a++) {
      const out = to + i + (i & -run);
      const re = fround(f32[a] - f32[a + quarter]);
      const im = fround(f32[a + half] - f32[a + half + quarter]);
      f32[out] = f32[a] + f32[a + quarter];
      f32[out + half] = f32[a + half] + f32[a + half + quarter];
      f32[out + run] = productRe(re, im, turns + i, quarter);
      f32[out + run + half] = productIm(re, im, turns + i, quarter);
    }
  }

  return {
    dct4(spectrum, samples, turns, work) {
      const [x, r, half] = [spectrum >> 2, turns >> 2, samples >> 1];
      let [from, to] = [work >> 2, (work >> 2) + samples];
      for (let j = 0; j < half; j++) {
        f32[from + j] = productRe(f32[x + 2 * j], f32[x + samples - 1 - 2 * j], r + j, half);
        f32[from + half + j] = productIm(f32[x + 2 * j], f32[x + samples - 1 - 2 * j], r + j, half);
      }
      for (let run = 1, passTurns = r + samples; run < half; run *= 2, passTurns += half, [from, to] = [to, from]) {
        pass(to, from, passTurns, half, run);
      }
      for (let m = 0; m < half; m++) {
        f32[x + 2 * m] = productRe(f32[from + m], f32[from + half + m], r + m, half);
        f32[x + samples - 1 - 2 * m] = -productIm(f32[from + m], f32[from + half + m], r + m, half);
      }
    },

    overlap(to, current, previous, samples, window, gain) {
      const half = samples >> 1;
      for (let n = 0, mirror = samples - 1; n < half; n++, mirror--) {
        const fresh = fround(f32[(current >> 2) + half - 1 - n] * gain);
        const kept = f32[(previous >> 2) + n];
        const rising = f32[(window >> 2) + n];
        const falling = f32[(window >> 2) + mirror];
        f32[(to >> 2) + n] = fround(fresh * rising) + fround(kept * falling);
        f32[(to >> 2) + mirror] = fround(fresh * falling) - fround(kept * rising);
        f32[(previous >> 2) + n] = f32[(current >> 2) + half + n];
      }
    },

    clip(at, samples) {
      for (let i = at >> 2; i < (at >> 2) + samples; i++) f32[i] = Math.max(-1, Math.min(f32[i], 1));
    },
  };
}
