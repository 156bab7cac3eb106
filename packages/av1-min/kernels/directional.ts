import {
  EDGE_ABOVE,
  EDGE_ABOVE_COUNT,
  EDGE_BIT_DEPTH,
  EDGE_HEIGHT,
  EDGE_LEFT,
  EDGE_LEFT_COUNT,
  EDGE_WIDTH,
  PRED_SIZE,
  PRED_STRIDE,
  UPSAMPLE,
} from '../src/portable/layout';
import { repeat } from './intra';
import { clip, field, high16, low16, splat16, transpose8 } from './simd';

/** Directional prediction. The two treatments say how each edge is prepared; see the plain twin. */
export function predictDirectional(
  dst: usize,
  edges: usize,
  angle: i32,
  derivatives: usize,
  aboveTreatment: i32,
  leftTreatment: i32,
  work: usize,
): void {
  const width = field(edges, EDGE_WIDTH);
  const height = field(edges, EDGE_HEIGHT);
  if (angle == 90 || angle == 180) {
    for (let y = 0; y < height; y++, dst += PRED_STRIDE) {
      const left = v128.load16_splat(edges + (y << 1), EDGE_LEFT);
      for (let x = 0; x < width << 1; x += 16)
        v128.store(dst + x, angle == 90 ? v128.load(edges + x, EDGE_ABOVE) : left);
    }
    return;
  }
  const both = angle > 90 && angle < 180;
  let corner = i32(load<u16>(edges + EDGE_ABOVE - 2));
  if (both && width + height >= 24) {
    corner = (corner * 6 + (i32(load<u16>(edges, EDGE_ABOVE)) + i32(load<u16>(edges, EDGE_LEFT))) * 5 + 8) >> 4;
  }
  const line = work + PRED_SIZE + 1024;
  const maximum = (1 << field(edges, EDGE_BIT_DEPTH)) - 1;
  if (angle > 90) {
    const count = field(edges, EDGE_LEFT_COUNT);
    const extra = both ? 0 : width;
    prepare(
      line,
      edges + EDGE_LEFT,
      corner,
      count ? min(count, height) + extra : 0,
      height + extra,
      leftTreatment,
      maximum,
    );
    const degrees = both ? angle - 90 : 270 - angle;
    const dy = i32(load<u16>(derivatives + (degrees << 1)));
    project(work, line, height, width, both ? -dy : dy, leftTreatment >> 2, false);
    for (let y = 0; y < height; y += 8) {
      for (let x = 0; x < width; x += 8) {
        transpose8(dst + y * PRED_STRIDE + (x << 1), PRED_STRIDE, work + x * PRED_STRIDE + (y << 1), PRED_STRIDE);
      }
    }
  }
  if (angle < 180) {
    const count = field(edges, EDGE_ABOVE_COUNT);
    const extra = both ? 0 : height;
    prepare(
      line,
      edges + EDGE_ABOVE,
      corner,
      count ? min(count, width) + extra : 0,
      width + extra,
      aboveTreatment,
      maximum,
    );
    const degrees = both ? 180 - angle : angle;
    const dx = i32(load<u16>(derivatives + (degrees << 1)));
    project(dst, line, width, height, both ? -dx : dx, aboveTreatment >> 2, both);
  }
}

/** Copies `length` samples of an edge to `line`, filtering the first `count`, and repeats the last one behind them. */
function prepare(line: usize, edge: usize, corner: i32, count: i32, length: i32, treatment: i32, maximum: i32): void {
  if (treatment == UPSAMPLE) count = length;
  if (treatment == 0) count = 0;
  const padded = line + 512;
  if (count) {
    for (let x = 0; x < count << 1; x += 16) v128.store(padded + x, v128.load(edge + x));
    store<u32>(padded - 4, corner * 0x10001);
    store<u32>(padded + (count << 1), i32(load<u16>(edge + (count << 1) - 2)) * 0x10001);
  }
  if (treatment == UPSAMPLE) {
    for (let x = 0; x < length << 1; x += 16) {
      const at = padded + x;
      const inner = i16x8.mul(i16x8.add(v128.load(at - 2), v128.load(at)), i16x8.splat(9));
      const sum = i16x8.sub(i16x8.add(inner, i16x8.splat(8)), i16x8.add(v128.load(at - 4), v128.load(at, 2)));
      const between = clip(i16x8.shr_s(sum, 4), splat16(maximum));
      v128.store(line + (x << 1) - 2, low16(between, v128.load(at)));
      v128.store(line + (x << 1) + 14, high16(between, v128.load(at)));
    }
    store<u16>(line - 4, corner);
    repeat(line + (length << 2) - 2, line + (length << 2) + 48, load<u16>(edge + (length << 1) - 2));
    return;
  }
  const outer = i16x8.splat(treatment == 3 ? 2 : 0);
  const inner = i16x8.splat(treatment == 2 ? 5 : 4);
  const centre = splat16(10 - 2 * treatment);
  for (let x = 0; x < count << 1; x += 16) {
    const at = padded + x;
    let sum = i16x8.add(i16x8.mul(v128.load(at), centre), i16x8.splat(8));
    sum = i16x8.add(sum, i16x8.mul(i16x8.add(v128.load(at - 2), v128.load(at, 2)), inner));
    sum = i16x8.add(sum, i16x8.mul(i16x8.add(v128.load(at - 4), v128.load(at, 4)), outer));
    v128.store(line + x, i16x8.shr_u(sum, 4));
  }
  for (let x = count << 1; x < length << 1; x += 16) v128.store(line + x, v128.load(edge + x));
  store<u16>(line - 2, corner);
  repeat(line + (length << 1), line + (length << 1) + 16, load<u16>(line + (length << 1) - 2));
}

/** Row y is the line, moved by (y + 1) * slope / 64. With `overlay`, what falls before the corner stays as it was. */
function project(dst: usize, line: usize, width: i32, height: i32, slope: i32, upsampled: i32, overlay: bool): void {
  const last = (width + height - 1) << upsampled;
  for (let y = 1; y <= height; y++, dst += PRED_STRIDE) {
    const position = (y * slope) << upsampled;
    const fraction = splat16((position & 62) << 9);
    const first = slope < 0 ? -1 - ((y * slope) >> 6) : 0;
    for (let x = first & ~7; x < width; x += 8) {
      const at = line + (min((position >> 6) + (x << upsampled), last) << 1);
      let a = v128.load(at);
      let b = v128.load(at, 2);
      if (upsampled) {
        const next = v128.load(at, 16);
        b = i16x8.narrow_i32x4_u(i32x4.shr_u(a, 16), i32x4.shr_u(next, 16));
        a = i16x8.narrow_i32x4_u(v128.and(a, i32x4.splat(0xffff)), v128.and(next, i32x4.splat(0xffff)));
      }
      let samples = i16x8.add(a, i16x8.q15mulr_sat_s(i16x8.sub(b, a), fraction));
      if (overlay && x < first) {
        const kept = i16x8.gt_s(splat16(first - x), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
        samples = v128.bitselect(v128.load(dst + (x << 1)), samples, kept);
      }
      v128.store(dst + (x << 1), samples);
    }
  }
}
