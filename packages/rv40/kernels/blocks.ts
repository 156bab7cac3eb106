// Copying and mixing predictions (format.md, 9.4). Twins and contracts: src/plain/blocks.ts.
import { EVEN_WEIGHT } from '../src/portable/layout';
import { loadPair, storePair } from './pairs';

export function copyLuma(to: usize, from: usize, stride: usize, height: usize): void {
  const end = to + height * stride;
  do {
    v128.store(to, v128.load(from));
    v128.store((to += stride), v128.load((from += stride)));
    from += stride;
  } while ((to += stride) < end);
}

export function copyChroma(to: usize, from: usize, stride: usize, height: usize): void {
  const end = to + height * stride;
  const toV = stride >> 1;
  do {
    store<u64>(to, load<u64>(from));
    store<u64>((to += toV), load<u64>((from += toV)));
    from += toV;
  } while ((to += toV) < end);
}

/** (weight x samples) >> 9 without leaving 16 bits: the weight comes as its high and its low byte. @inline */
function share(samples: v128, high: v128, low: v128): v128 {
  return i16x8.shr_u(i16x8.add(i16x8.mul(samples, high), i16x8.shr_u(i16x8.mul(samples, low), 8)), 1);
}

/** Even and odd columns are weighed apart, as the low and the high bytes of 16-bit lanes. @inline */
function weighted(f: v128, g: v128, fHigh: v128, fLow: v128, gHigh: v128, gLow: v128): v128 {
  const byte = i16x8.splat(255);
  const rounding = i16x8.splat(16);
  const even = i16x8.add(share(v128.and(f, byte), fHigh, fLow), share(v128.and(g, byte), gHigh, gLow));
  const odd = i16x8.add(share(i16x8.shr_u(f, 8), fHigh, fLow), share(i16x8.shr_u(g, 8), gHigh, gLow));
  const oddInPlace = v128.andnot(i16x8.shl(i16x8.add(odd, rounding), 3), byte);
  return v128.or(i16x8.shr_u(i16x8.add(even, rounding), 5), oddInPlace);
}

export function mixLuma(to: usize, f: usize, g: usize, stride: usize, fWeight: i32, gWeight: i32): void {
  const end = stride << 4;
  let at: usize = 0;
  if (fWeight == EVEN_WEIGHT) {
    do v128.store(to + at, i8x16.avgr_u(v128.load(f + at), v128.load(g + at)));
    while ((at += stride) < end);
    return;
  }
  const fHigh = i16x8.splat(<i16>(fWeight >> 8));
  const fLow = i16x8.splat(<i16>(fWeight & 255));
  const gHigh = i16x8.splat(<i16>(gWeight >> 8));
  const gLow = i16x8.splat(<i16>(gWeight & 255));
  do v128.store(to + at, weighted(v128.load(f + at), v128.load(g + at), fHigh, fLow, gHigh, gLow));
  while ((at += stride) < end);
}

export function mixChroma(to: usize, f: usize, g: usize, stride: usize, fWeight: i32, gWeight: i32): void {
  const end = stride << 3;
  const toV = stride >> 1;
  const fHigh = i16x8.splat(<i16>(fWeight >> 8));
  const fLow = i16x8.splat(<i16>(fWeight & 255));
  const gHigh = i16x8.splat(<i16>(gWeight >> 8));
  const gLow = i16x8.splat(<i16>(gWeight & 255));
  let u: usize = 0;
  do {
    const v = u + toV;
    const first = loadPair(f + u, f + v);
    const second = loadPair(g + u, g + v);
    if (fWeight == EVEN_WEIGHT) storePair(to + u, to + v, i8x16.avgr_u(first, second));
    else storePair(to + u, to + v, weighted(first, second, fHigh, fLow, gHigh, gLow));
  } while ((u += stride) < end);
}

export function extendLines(at: usize, stride: usize, width: usize, height: i32, border: usize): void {
  for (; height > 0; height--, at += stride) {
    const first = v128.load8_splat(at);
    const last = v128.load8_splat(at + width - 1);
    for (let x: usize = 0; x < border; x += 16) {
      v128.store(at - border + x, first);
      v128.store(at + width + x, last);
    }
  }
}

/** Whether each of four pairs of vectors is 4 or more apart, as four bits. @inline */
function areTorn(a: v128, b: v128): i32 {
  const excess = i16x8.sub_sat_u(i16x8.abs(i16x8.sub_sat_s(a, b)), i16x8.splat(3));
  return i32x4.bitmask(i32x4.eq(excess, i32x4.splat(0))) ^ 15;
}

/** @inline */
export function findTears(stored: usize, above: usize): i32 {
  const own = v128.load(stored);
  const left = v128.shuffle<u32>(v128.load(stored - 16), own, 1, 4, 3, 6);
  return areTorn(own, left) | (areTorn(own, v128.shuffle<u64>(v128.load(above), own, 1, 2)) << 4);
}
