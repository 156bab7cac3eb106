// Block costs. The twins are in src/plain/costs.ts.

/** Eight differences. @inline */
function differences(a: usize, b: usize): v128 {
  return i16x8.sub(v128.load8x8_u(a), v128.load8x8_u(b));
}

/** Keeps the first `count` of eight lanes. @inline */
function firstLanes(count: i32): v128 {
  return i16x8.gt_s(i16x8.splat(<i16>count), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
}

/** @inline */
function total(sums: v128): i32 {
  const halves = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** @inline */
function byteDistances(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

function sadColumns(a: usize, aStride: i32, b: usize, bStride: i32, width: i32, height: i32): i32 {
  let sums = i32x4.splat(0);
  for (let x = 0; x < width; x += 8) {
    const ones = i16x8.shr_u(firstLanes(min(width - x, 8)), 15);
    let p = a + x;
    let q = b + x;
    for (let y = 0; y < height; y++, p += aStride, q += bStride) {
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(i16x8.abs(differences(p, q)), ones));
    }
  }
  return total(sums);
}

/** The distances in two rows of eight. @inline */
function rowPairDistances(a: usize, aStride: i32, b: usize, bStride: i32): v128 {
  return byteDistances(
    i64x2.shuffle(v128.load64_zero(a), v128.load64_zero(a + aStride), 0, 2),
    i64x2.shuffle(v128.load64_zero(b), v128.load64_zero(b + bStride), 0, 2),
  );
}

/** The look-ahead's only size, without a loop. @inline */
function sad8x8(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  const first = rowPairDistances(a, aStride, b, bStride);
  const second = rowPairDistances(a + 2 * aStride, aStride, b + 2 * bStride, bStride);
  const third = rowPairDistances(a + 4 * aStride, aStride, b + 4 * bStride, bStride);
  const fourth = rowPairDistances(a + 6 * aStride, aStride, b + 6 * bStride, bStride);
  const upper = i16x8.add(i16x8.extadd_pairwise_i8x16_u(first), i16x8.extadd_pairwise_i8x16_u(second));
  const lower = i16x8.add(i16x8.extadd_pairwise_i8x16_u(third), i16x8.extadd_pairwise_i8x16_u(fourth));
  return total(i32x4.extadd_pairwise_i16x8_s(i16x8.add(upper, lower)));
}

export function sad(a: usize, aStride: i32, b: usize, bStride: i32, width: i32, height: i32): i32 {
  if (width == 8 && height == 8) return sad8x8(a, aStride, b, bStride);
  if (height > 128 || (width & 15 && (width != 8 || height & 1))) {
    return sadColumns(a, aStride, b, bStride, width, height);
  }
  let sums = i32x4.splat(0);
  for (let x = 0; x < width; x += 16) {
    let even = i16x8.splat(0);
    let odd = even;
    let p = a + x;
    let q = b + x;
    // The high bytes are summed apart, and then taken out of the wrapped sum of whole lanes.
    if (width == 8) {
      for (let y = 0; y < height; y += 2, p += 2 * aStride, q += 2 * bStride) {
        const distances = rowPairDistances(p, aStride, q, bStride);
        even = i16x8.add(even, distances);
        odd = i16x8.add(odd, i16x8.shr_u(distances, 8));
      }
    } else {
      for (let y = 0; y < height; y++, p += aStride, q += bStride) {
        const distances = byteDistances(v128.load(p), v128.load(q));
        even = i16x8.add(even, distances);
        odd = i16x8.add(odd, i16x8.shr_u(distances, 8));
      }
    }
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.add(i16x8.sub(even, i16x8.shl(odd, 8)), odd)));
  }
  return total(sums);
}

export function sse(a: usize, aStride: i32, b: usize, bStride: i32, width: i32, height: i32): f64 {
  let sums = i64x2.splat(0);
  // 64 rows of differences fit a lane.
  for (let top = 0; top < height; top += 64) {
    for (let x = 0; x < width; x += 8) {
      const mask = firstLanes(min(width - x, 8));
      let p = a + top * aStride + x;
      let q = b + top * bStride + x;
      let column = i32x4.splat(0);
      for (let y = min(height - top, 64); y > 0; y--, p += aStride, q += bStride) {
        const difference = v128.and(differences(p, q), mask);
        column = i32x4.add(column, i32x4.dot_i16x8_s(difference, difference));
      }
      sums = i64x2.add(sums, i64x2.add(i64x2.extend_low_i32x4_u(column), i64x2.extend_high_i32x4_u(column)));
    }
  }
  return <f64>(i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1));
}

/** The horizontal half of the transform for two rows. As |a + b| + |a - b| is 2 max(|a|, |b|), its last stage is free. @inline */
function hadamardRows(first: v128, second: v128): v128 {
  const left = i32x4.shuffle(first, second, 0, 2, 4, 6);
  const right = i32x4.shuffle(first, second, 1, 3, 5, 7);
  const sums = i16x8.abs(i16x8.add(left, right));
  const gaps = i16x8.abs(i16x8.sub(left, right));
  const lowSums = i16x8.max_s(sums, i32x4.shr_u(sums, 16));
  const highGaps = i16x8.max_s(gaps, i32x4.shl(gaps, 16));
  return i16x8.shuffle(lowSums, highGaps, 0, 9, 2, 11, 4, 13, 6, 15);
}

export function satd(a: usize, aStride: i32, b: usize, bStride: i32, width: i32, height: i32): i32 {
  const columns = width & ~3;
  const rows = height & ~3;
  let sums = i32x4.splat(0);
  for (let x = 0; x < columns; x += 8) {
    // Each 64 bits of a result hold the left block and then the right one.
    const ones = i64x2.splat(columns - x > 4 ? 0x0001000100010001 : 0x00010001);
    let p = a + x;
    let q = b + x;
    for (let y = 0; y < rows; y += 4, p += 4 * aStride, q += 4 * bStride) {
      const row0 = differences(p, q);
      const row1 = differences(p + aStride, q + bStride);
      const row2 = differences(p + 2 * aStride, q + 2 * bStride);
      const row3 = differences(p + 3 * aStride, q + 3 * bStride);
      const sum01 = i16x8.add(row0, row1);
      const gap01 = i16x8.sub(row0, row1);
      const sum23 = i16x8.add(row2, row3);
      const gap23 = i16x8.sub(row2, row3);
      const upper = hadamardRows(i16x8.add(sum01, sum23), i16x8.sub(sum01, sum23));
      const lower = hadamardRows(i16x8.add(gap01, gap23), i16x8.sub(gap01, gap23));
      sums = i32x4.add(sums, i32x4.add(i32x4.dot_i16x8_s(upper, ones), i32x4.dot_i16x8_s(lower, ones)));
    }
  }
  let cost = total(sums);
  if ((width | height) & 3) {
    cost += sadColumns(a + columns, aStride, b + columns, bStride, width - columns, rows);
    cost += sadColumns(a + rows * aStride, aStride, b + rows * bStride, bStride, width, height - rows);
  }
  return cost;
}
