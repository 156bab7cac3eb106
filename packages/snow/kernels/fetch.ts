// What one source predicts, for the sources that a blend cannot read directly. Their layout is in src/plain/prediction.ts.
import { load8, store8 } from '@x/presets/kernels/lanes';
import { filterAcross, filterCentre, filterDown } from './lattice';

const FLAT = 0;
const MEAN = 2;
const WEIGHTED = 3;

/** 1 if a source has one tap or a mean, the kinds 1 and 2, and otherwise 0. @inline */
export function isDirect(source: usize): i32 {
  return ((load<i32>(source, 24) + 1) >> 1) & 1;
}

function writeFlat(to: usize, source: usize, stride: usize, size: i32): void {
  const colour = v128.load8_splat(source, 16);
  for (let at: usize = 0; at < stride * size; at += stride) v128.store(to + at, colour);
}

function writeMean(to: usize, a: usize, b: usize, stride: usize): void {
  for (let at: usize = 0; at < 16 * stride; at += stride) {
    v128.store(to + at, i8x16.avgr_u(v128.load(a + at), v128.load(b + at)));
  }
}

/** Writes eight columns. */
function writeWeighted(to: usize, source: usize, position: usize, stride: usize, size: i32): void {
  const a = load<u32>(source);
  const b = load<u32>(source, 4);
  const c = load<u32>(source, 8);
  const d = load<u32>(source, 12);
  const wa = v128.load16_splat(source, 16);
  const wb = v128.load16_splat(source, 18);
  const wc = v128.load16_splat(source, 20);
  const wd = v128.load16_splat(source, 22);
  do {
    const first = i16x8.add(i16x8.mul(load8(a + position), wa), i16x8.mul(load8(b + position), wb));
    const second = i16x8.add(i16x8.mul(load8(c + position), wc), i16x8.mul(load8(d + position), wd));
    store8(to, i16x8.shr_u(i16x8.add(i16x8.add(first, second), i16x8.splat(32)), 6));
    to += stride;
    position += stride;
  } while (--size);
}

/** Filters the square of 16 that a tap reads into `to`, unless it reads samples. Returns where its points are. @inline */
function filterTap(to: usize, from: usize, plane: i32, stride: i32): usize {
  if (!plane) return from;
  if (plane == 1) filterAcross(to, from, stride);
  else if (plane == 2) filterDown(to, from, stride);
  else filterCentre(to, 0, from, stride);
  return to;
}

/**
 * A source predicts the mean of two squares of bytes. This stores their addresses, less `position`, at `part`. In a tile of
 * 16, the first alone is the prediction. Squares that the lattice does not have are made in 32 columns at `points`.
 * @inline
 */
export function fetchTile(part: usize, source: usize, points: usize, position: usize, stride: i32, size: i32): void {
  const kind = load<i32>(source, 24);
  let first = load<u32>(source) + position;
  let second = load<u32>(source, 4) + position;
  if (kind == FLAT) {
    writeFlat((first = second = points), source, stride, size);
  } else if (kind == WEIGHTED) {
    writeWeighted((first = second = points), source, position, stride, size);
    if (size == 16) writeWeighted(points + 8, source, position + 8, stride, size);
  } else if (size == 16) {
    first = filterTap(points, first, load<u8>(source, 28), stride);
    if (kind == MEAN) {
      writeMean(points, first, filterTap(points + 16, second, load<u8>(source, 29), stride), stride);
      first = points;
    }
  }
  store<u32>(part, first - position);
  store<u32>(part, second - position, 4);
}
