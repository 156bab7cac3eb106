// Half-size pictures and their 8x8 predictions. The twins are in src/plain/pixels.ts.

export function halveRow(to: usize, upper: usize, lower: usize, width: i32): void {
  for (let x = 0; x < width; x += 8) {
    const above = i16x8.extadd_pairwise_i8x16_u(v128.load(upper + 2 * x));
    const below = i16x8.extadd_pairwise_i8x16_u(v128.load(lower + 2 * x));
    const means = i16x8.shr_u(i16x8.add(i16x8.add(above, below), i16x8.splat(2)), 2);
    v128.store64_lane(to + x, i8x16.narrow_i16x8_u(means, means), 0);
  }
}

/** @inline */
function across(at: usize, left: v128, right: v128): v128 {
  return i16x8.add(i16x8.mul(v128.load8x8_u(at), left), i16x8.mul(v128.load8x8_u(at, 1), right));
}

export function interpolate(to: usize, from: usize, stride: i32, fx: i32, fy: i32): void {
  const left = i16x8.splat(<i16>(4 - fx));
  const right = i16x8.splat(<i16>fx);
  const down = i16x8.splat(<i16>fy);
  const round = i16x8.splat(8);
  let upper = across(from, left, right);
  for (let y = 0; y < 8; y++) {
    const lower = across((from += stride), left, right);
    const sum = i16x8.add(i16x8.add(i16x8.shl(upper, 2), round), i16x8.mul(i16x8.sub(lower, upper), down));
    const row = i16x8.shr_u(sum, 4);
    v128.store64_lane(to + 8 * y, i8x16.narrow_i16x8_u(row, row), 0);
    upper = lower;
  }
}

export function interpolatedSad(block: usize, from: usize, stride: i32, fx: i32, fy: i32): i32 {
  const left = i16x8.splat(<i16>(4 - fx));
  const right = i16x8.splat(<i16>fx);
  const down = i16x8.splat(<i16>fy);
  let upper = across(from, left, right);
  let sums = i16x8.splat(0);
  const end = block + 8 * stride;
  // Only from a loop that tests at its end does V8 move the splats out.
  do {
    const lower = across((from += stride), left, right);
    const gap = i16x8.shl(i16x8.sub(upper, i16x8.shl(v128.load8x8_u(block), 2)), 2);
    sums = i16x8.add(sums, i16x8.abs(i16x8.add(gap, i16x8.mul(i16x8.sub(lower, upper), down))));
    upper = lower;
  } while ((block += stride) < end);
  const pairs = i32x4.extadd_pairwise_i16x8_s(sums);
  const halves = i32x4.add(pairs, i32x4.shuffle(pairs, pairs, 2, 3, 0, 1));
  return (i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1)) >> 4;
}

export function average(to: usize, other: usize): void {
  for (let at = 0; at < 64; at += 16) v128.store(to + at, i8x16.avgr_u(v128.load(to + at), v128.load(other + at)));
}

export function predictIntra(to: usize, block: usize, stride: i32): void {
  const above = v128.load64_splat(block - stride);
  let sum = 8;
  for (let y = 0; y < 8; y++) {
    const left = v128.load8_splat(block + y * stride - 1);
    sum += <i32>load<u8>(block + y * stride - 1) + <i32>load<u8>(block - stride + y);
    v128.store64_lane(to + 8 * y, above, 0);
    v128.store64_lane(to + 64 + 8 * y, left, 0);
    v128.store64_lane(to + 128 + 8 * y, i8x16.avgr_u(above, left), 0);
  }
  for (let at = 192; at < 256; at += 16) v128.store(to + at, i8x16.splat(<i8>(sum >> 4)));
}
