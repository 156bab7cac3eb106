// Plain quantisation, and finding what there is to code. The twins are in src/plain/quantisation.ts.

export function quantise(
  band: usize,
  stride: i32,
  canvas: usize,
  canvasStride: i32,
  width: i32,
  height: i32,
  reciprocal: i32,
  round: i32,
  limit: i32,
): void {
  const largestZero = i16x8.splat(<i16>min((65535 - round) / reciprocal, 32767));
  const reciprocals = i32x4.splat(reciprocal);
  const rounds = i32x4.splat(round);
  const limits = i16x8.splat(<i16>limit);
  for (let y = 0; y < height; y++, band += stride, canvas += canvasStride) {
    for (let x = 0; x < 2 * width; x += 16) {
      const values = v128.load(canvas + x);
      const magnitudes = i16x8.abs(values);
      if (!v128.any_true(i16x8.sub_sat_u(magnitudes, largestZero))) continue;
      const low = i32x4.add(i32x4.mul(i32x4.extend_low_i16x8_u(magnitudes), reciprocals), rounds);
      const high = i32x4.add(i32x4.mul(i32x4.extend_high_i16x8_u(magnitudes), reciprocals), rounds);
      const levels = i16x8.min_s(i16x8.narrow_i32x4_s(i32x4.shr_u(low, 16), i32x4.shr_u(high, 16)), limits);
      const signs = i16x8.shr_s(values, 15);
      v128.store(band + x, i16x8.sub(v128.xor(levels, signs), signs));
    }
    v128.store(band + 2 * width, i16x8.splat(0));
  }
}

/** Lists the set bits among the first `count` of 64 positions from `first` on, and returns the list's end. @inline */
function addEvents(next: usize, lanes: u64, first: i32, count: i32): usize {
  lanes &= u64.MAX_VALUE >> (64 - min(count, 64));
  for (; lanes; lanes &= lanes - 1, next += 4) store<i32>(next, first + <i32>ctz(lanes));
  return next;
}

/** The activities of eight positions. @inline */
function activitiesAt(at: usize, up: usize, parents: usize): v128 {
  const left = i16x8.abs(v128.load(at - 2));
  const near = i16x8.add(left, i16x8.abs(v128.load(up)));
  const corners = i16x8.add(i16x8.abs(v128.load(up - 2)), i16x8.abs(v128.load(up, 2)));
  const coarse = i16x8.abs(v128.load64_zero(parents));
  const far = i16x8.add(corners, i16x8.shuffle(coarse, coarse, 0, 0, 1, 1, 2, 2, 3, 3));
  return i16x8.add(i16x8.add(near, near), i16x8.add(left, far));
}

// Events are too scattered for a branch on each group to be predicted, so these two gather 64 positions at a time.
export function findEvents(
  events: usize,
  activities: usize,
  band: usize,
  stride: i32,
  width: i32,
  height: i32,
  parent: usize,
  parentStride: i32,
): i32 {
  let next = events;
  for (let y = 0; y < height; y++, band += stride, activities += stride) {
    const parents = parent + (y >> 1) * parentStride;
    for (let x = 0; x < width; x += 64) {
      let quiet: u64 = 0;
      for (let i = x, end = min(width, x + 64); i < end; i += 8) {
        const at = band + 2 * i;
        const activity = activitiesAt(at, at - stride, parents + i);
        v128.store(activities + 2 * i, activity);
        quiet |= (<u64>i16x8.bitmask(i16x8.eq(v128.or(activity, v128.load(at)), i16x8.splat(0)))) << i;
      }
      next = addEvents(next, ~quiet, (y << 16) + x, width - x);
    }
  }
  return (<i32>(next - events)) >> 2;
}

/** A byte for each of 16 positions, which is zero unless it is an event. @inline */
function eventBytes(values: usize, activities: usize): v128 {
  const low = v128.or(v128.load(values), v128.load(activities));
  return i8x16.narrow_i16x8_s(low, v128.or(v128.load(values, 16), v128.load(activities, 16)));
}

export function listEvents(events: usize, activities: usize, band: usize, stride: i32, width: i32, height: i32): i32 {
  let next = events;
  for (let y = 0; y < height; y++, band += stride, activities += stride) {
    for (let x = 0; x < width; x += 64) {
      let quiet: u64 = 0;
      for (let i = 0; i < min(width - x, 64); i += 16) {
        const bytes = eventBytes(band + 2 * (x + i), activities + 2 * (x + i));
        quiet |= (<u64>i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0)))) << i;
      }
      next = addEvents(next, ~quiet, (y << 16) + x, width - x);
    }
  }
  return (<i32>(next - events)) >> 2;
}
