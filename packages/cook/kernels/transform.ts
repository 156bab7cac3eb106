// The inverse transform (format.md, 8.1 and 8.2). Twins and contracts: src/plain/transform.ts.
// Complex numbers lie in two arrays, so four of them are two vectors.

/** @inline */
function productRe(re: v128, im: v128, turnRe: v128, turnIm: v128): v128 {
  return f32x4.sub(f32x4.mul(re, turnRe), f32x4.mul(im, turnIm));
}

/** @inline */
function productIm(re: v128, im: v128, turnRe: v128, turnIm: v128): v128 {
  return f32x4.add(f32x4.mul(re, turnIm), f32x4.mul(im, turnRe));
}

/** @inline */
function reversed(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 3, 2, 1, 0);
}

/** Stores a and b with their lanes taking turns, singly or in pairs. @inline */
function storeZipped(to: usize, a: v128, b: v128, isSingly: bool): void {
  v128.store(to, isSingly ? v128.shuffle<f32>(a, b, 0, 4, 1, 5) : v128.shuffle<f64>(a, b, 0, 2));
  v128.store(to, isSingly ? v128.shuffle<f32>(a, b, 2, 6, 3, 7) : v128.shuffle<f64>(a, b, 1, 3), 16);
}

/** One pass of the FFT. `half` is the bytes of the real parts, and `run` those of the numbers that stay together. */
function pass(to: usize, from: usize, turns: usize, half: usize, run: usize): void {
  const quarter = half >> 1;
  let at: usize = 0;
  do {
    const aRe = v128.load(from + at);
    const bRe = v128.load(from + at + quarter);
    const aIm = v128.load(from + at + half);
    const bIm = v128.load(from + at + half + quarter);
    const turnRe = v128.load(turns + at);
    const turnIm = v128.load(turns + at + quarter);
    const re = productRe(f32x4.sub(aRe, bRe), f32x4.sub(aIm, bIm), turnRe, turnIm);
    const im = productIm(f32x4.sub(aRe, bRe), f32x4.sub(aIm, bIm), turnRe, turnIm);
    // Runs of sums and of differences take turns, so the start of a run counts twice.
    const out = to + at + (at & -run);
    if (run < 16) {
      storeZipped(out, f32x4.add(aRe, bRe), re, run == 4);
      storeZipped(out + half, f32x4.add(aIm, bIm), im, run == 4);
    } else {
      v128.store(out, f32x4.add(aRe, bRe));
      v128.store(out + half, f32x4.add(aIm, bIm));
      v128.store(out + run, re);
      v128.store(out + run + half, im);
    }
  } while ((at += 16) < quarter);
}

export function dct4(spectrum: usize, samples: usize, turns: usize, work: usize): void {
  const half = samples << 1;
  const whole = samples << 2;
  for (let at: usize = 0; at < half; at += 16) {
    const low = spectrum + (at << 1);
    const high = spectrum + whole - 32 - (at << 1);
    const re = v128.shuffle<f32>(v128.load(low), v128.load(low, 16), 0, 2, 4, 6);
    const im = v128.shuffle<f32>(v128.load(high), v128.load(high, 16), 7, 5, 3, 1);
    v128.store(work + at, productRe(re, im, v128.load(turns + at), v128.load(turns + half + at)));
    v128.store(work + half + at, productIm(re, im, v128.load(turns + at), v128.load(turns + half + at)));
  }
  let from = work;
  for (let run: usize = 4, passTurns = turns + whole; run < half; run <<= 1, passTurns += half) {
    const to = from == work ? work + whole : work;
    pass(to, from, passTurns, half, run);
    from = to;
  }
  for (let at: usize = 0; at < half; at += 16) {
    const mirror = half - 16 - at;
    const evens = productRe(
      v128.load(from + at),
      v128.load(from + half + at),
      v128.load(turns + at),
      v128.load(turns + half + at),
    );
    const odds = productIm(
      v128.load(from + mirror),
      v128.load(from + half + mirror),
      v128.load(turns + mirror),
      v128.load(turns + half + mirror),
    );
    storeZipped(spectrum + (at << 1), evens, f32x4.neg(reversed(odds)), true);
  }
}

export function overlap(to: usize, current: usize, previous: usize, samples: usize, window: usize, gain: f32): void {
  const half = samples << 1;
  const factor = f32x4.splat(gain);
  for (let at: usize = 0; at < half; at += 16) {
    const mirror = (half << 1) - 16 - at;
    const fresh = f32x4.mul(reversed(v128.load(current + half - 16 - at)), factor);
    const kept = v128.load(previous + at);
    const rising = v128.load(window + at);
    const falling = reversed(v128.load(window + mirror));
    v128.store(to + at, f32x4.add(f32x4.mul(fresh, rising), f32x4.mul(kept, falling)));
    v128.store(to + mirror, reversed(f32x4.sub(f32x4.mul(fresh, falling), f32x4.mul(kept, rising))));
    v128.store(previous + at, v128.load(current + half + at));
  }
}

export function clip(at: usize, samples: usize): void {
  for (const end = at + (samples << 2); at < end; at += 16) {
    v128.store(at, f32x4.pmin(f32x4.pmax(v128.load(at), f32x4.splat(-1)), f32x4.splat(1)));
  }
}
