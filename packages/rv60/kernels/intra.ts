// Intra prediction (format.md, 6.2 to 6.5). Twins, contracts and the layout of `work`: src/plain/intra.ts.
import { IntraFlag } from '../src/portable/layout';
import { Mode } from '../src/portable/unit';
import { averageDown, load8, store8, transpose8x8 } from '@x/presets/kernels/lanes';

const SLOPES: usize = 0;
const INVERSE_SLOPES: usize = 18;
const ABOVE: usize = 64;
const LEFT: usize = 224;
const LINE: usize = 416;
const OTHER_RAMP: usize = 512;
const TRANSPOSED: usize = 544;

/** @inline */
function fill(to: usize, length: usize, value: u8): void {
  const lanes = i8x16.splat(value);
  for (let i: usize = 0; i < length; i += 16) v128.store(to + i, lanes);
}

/** @inline */
function countFrom(first: usize): v128 {
  return i16x8.add(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>first));
}

export function gatherNeighbours(work: usize, at: usize, stride: usize, size: usize, flags: i32): void {
  const above = work + ABOVE;
  const left = work + LEFT;
  if (flags & IntraFlag.HasAbove) {
    const length: usize = flags & IntraFlag.HasAboveRight ? 2 * size : size;
    for (let i: usize = 0; i < length; i += 16) v128.store(above + i, v128.load(at - stride + i));
    if (length == size) fill(above + size, size, load<u8>(at - stride + size - 1));
  } else fill(above, 2 * size, 128);
  if (flags & IntraFlag.HasLeft) {
    const length: usize = flags & IntraFlag.HasBelowLeft ? 2 * size : size;
    for (let i: usize = 0, from = at - 1; i < length; i++, from += stride) store<u8>(left + i, load<u8>(from));
    if (length == size) fill(left + size, size, load<u8>(left + size - 1));
  } else fill(left, 2 * size, 128);
  const corner: u8 = (flags & IntraFlag.HasBoth) == IntraFlag.HasBoth ? load<u8>(at - stride - 1) : 128;
  store<u8>(above - 1, corner);
  store<u8>(left - 1, corner);
}

function planar(to: usize, stride: usize, work: usize, size: usize): void {
  const aboveRight = i16x8.splat(load<u8>(work + size, ABOVE));
  const belowLeft = i16x8.splat(load<u8>(work + size, LEFT));
  const n = i16x8.splat(<i16>size);
  const shift = ctz(<i32>size) + 1;
  for (let x: usize = 0; x < size; x += 8) {
    const above = load8(work + ABOVE + x);
    const rightWeight = countFrom(x + 1);
    const leftWeight = i16x8.sub(n, rightWeight);
    const step = i16x8.sub(belowLeft, above);
    let sum = i16x8.add(i16x8.add(i16x8.mul(above, n), n), i16x8.mul(aboveRight, rightWeight));
    for (let y: usize = 0, out = to + x; y < size; y++, out += stride) {
      sum = i16x8.add(sum, step);
      const left = i16x8.splat(load<u8>(work + y, LEFT));
      store8(out, i16x8.shr_u(i16x8.add(sum, i16x8.mul(left, leftWeight)), shift));
    }
  }
}

function flat(to: usize, stride: usize, work: usize, size: usize, flags: i32): void {
  const hasBoth = (flags & IntraFlag.HasBoth) == IntraFlag.HasBoth;
  // A lone side counts twice, which gives the same mean.
  const first = work + (flags & IntraFlag.HasAbove ? ABOVE : LEFT);
  const second = work + (flags & IntraFlag.HasLeft ? LEFT : ABOVE);
  let sum = <i32>size;
  for (let i: usize = 0; i < size; i++) sum += <i32>load<u8>(first + i) + <i32>load<u8>(second + i);
  const mean = sum >> (ctz(<i32>size) + 1);
  for (let y: usize = 0; y < size; y++) fill(to + y * stride, size, <u8>mean);
  if (!hasBoth || !(flags & IntraFlag.IsLuma)) return;
  for (let i: usize = 1; i < size; i++) {
    store<u8>(to + i, (<i32>load<u8>(first + i) + 3 * mean + 2) >> 2);
    store<u8>(to + i * stride, (<i32>load<u8>(second + i) + 3 * mean + 2) >> 2);
  }
  store<u8>(to, (<i32>load<u8>(first) + <i32>load<u8>(second) + 2 * mean + 2) >> 2);
}

/** @inline */
function mix(a: v128, b: v128, weight: v128): v128 {
  return i16x8.add(a, i16x8.shr_s(i16x8.add(i16x8.mul(i16x8.sub(b, a), weight), i16x8.splat(16)), 5));
}

function ramp(to: usize, from: u8, towards: u8): void {
  for (let i: usize = 0; i < 32; i += 8) store8(to + i, mix(i16x8.splat(from), i16x8.splat(towards), countFrom(i)));
}

/** @inline */
function makeOutwardLine(line: usize, main: usize, size: usize, length: usize): void {
  if (size == 32) {
    ramp(line, load<u8>(main), load<u8>(main, 32));
    ramp(line + 32, load<u8>(main, 31), load<u8>(main, 63));
    return;
  }
  for (let i: usize = 0; i < length; i += 16) {
    const sides = averageDown(v128.load(main + i - 1), v128.load(main + i + 1));
    v128.store(line + i, i8x16.avgr_u(sides, v128.load(main + i)));
  }
  store<u8>(line, load<u8>(main));
  store<u8>(line + length - 1, load<u8>(main + length - 1));
}

/** @inline */
function makeInwardLine(work: usize, main: usize, other: usize, size: usize, reach: usize, inverse: usize): void {
  const line = work + LINE;
  const corner = load<u8>(main - 1);
  if (size == 32) {
    ramp(line, corner, load<u8>(main, 31));
    ramp(work + OTHER_RAMP, corner, load<u8>(other, 31));
    other = work + OTHER_RAMP;
  } else v128.store(line, v128.load(main));
  store<u8>(line - 1, corner);
  for (let k: usize = 1; k < reach; k++) store<u8>(line - 1 - k, load<u8>(other + ((k * inverse + 128) >> 8) - 1));
}

function directional(to: usize, stride: usize, work: usize, size: usize, mode: i32, flags: i32): void {
  const isVertical = mode >= Mode.FirstFromAbove;
  const distance = isVertical ? mode - Mode.Vertical : Mode.Horizontal - mode;
  const main = work + (isVertical ? ABOVE : LEFT);
  const other = work + (isVertical ? LEFT : ABOVE);
  const entry = work + 2 * abs(distance);
  const slope = <i32>load<i16>(entry, SLOPES);
  const reach = (size * slope + 31) >> 5;
  if (distance >= 0) makeOutwardLine(work + LINE, main, size, size + reach);
  else makeInwardLine(work, main, other, size, reach, load<i16>(entry, INVERSE_SLOPES));

  const rows = isVertical ? to : work + TRANSPOSED;
  const rowStride = isVertical ? stride : 32;
  const step = distance < 0 ? -slope : slope;
  for (let u: usize = 0; u < size; u += 8) {
    let out = rows + u;
    const end = out + size * rowStride;
    let t = 0;
    do {
      t += step;
      const from = work + LINE + u + (t >> 5);
      store8(out, mix(load8(from), v128.load8x8_u(from, 1), i16x8.splat(<i16>(t & 31))));
    } while ((out += rowStride) < end);
  }
  if (distance == 0 && flags & IntraFlag.IsLuma) {
    const first = <i32>load<u8>(work, LINE);
    const corner = <i32>load<u8>(main - 1);
    for (let v: usize = 0; v < size; v++) {
      store<u8>(rows + v * rowStride, min(max(first + ((<i32>load<u8>(other + v) - corner) >> 1), 0), 255));
    }
  }
  if (isVertical) return;
  for (let y: usize = 0; y < size; y += 8) {
    for (let x: usize = 0; x < size; x += 8) {
      const from = rows + 32 * x + y;
      const out = to + y * stride + x;
      if (size == 4) transpose4x4(out, stride, from);
      else transpose8x8(out, out + 4 * stride, stride, from, from + 128, 32);
    }
  }
}

/** @inline */
function transpose4x4(to: usize, stride: usize, from: usize): void {
  let rows = v128.load32_zero(from);
  rows = v128.load32_lane(from + 32, rows, 1);
  rows = v128.load32_lane(from + 64, rows, 2);
  rows = v128.load32_lane(from + 96, rows, 3);
  const columns = i8x16.shuffle(rows, rows, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
  v128.store32_lane(to, columns, 0);
  v128.store32_lane(to + stride, columns, 1);
  v128.store32_lane(to + 2 * stride, columns, 2);
  v128.store32_lane(to + 3 * stride, columns, 3);
}

export function predictIntra(to: usize, stride: usize, work: usize, size: usize, mode: i32, flags: i32): void {
  if (mode == Mode.Planar) planar(to, stride, work, size);
  else if (mode == Mode.Dc) flat(to, stride, work, size, flags);
  else directional(to, stride, work, size, mode, flags);
}
