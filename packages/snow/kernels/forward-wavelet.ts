// The residual and one pass of its transform. The twins are in src/plain/forward-wavelet.ts.
import {
  EVEN_53,
  FORWARD,
  lift,
  liftRow,
  liftRun,
  mirrorEven,
  mirrorOdd,
  ODD_53_HORIZONTAL,
  ODD_53_VERTICAL,
} from './lifting';

export function subtractPrediction(
  canvas: usize,
  canvasStride: i32,
  source: usize,
  stride: i32,
  prediction: usize,
  predictionStride: i32,
  width: i32,
  height: i32,
  shift: i32,
): void {
  const round = i16x8.splat(shift ? 7 : 0);
  for (let y = 0; y < height; y++, canvas += canvasStride, source += stride, prediction += predictionStride) {
    for (let x = 0; x < width; x += 8) {
      const residual = i16x8.sub(i16x8.shl(v128.load8x8_u(source + x), 4), v128.load(prediction + 2 * x));
      v128.store(canvas + 2 * x, i16x8.shr_s(i16x8.add(residual, round), shift));
    }
  }
}

function forwardRow(row: usize, width: i32, wavelet: i32, scratch: usize): void {
  const evens = (width + 1) >> 1;
  const odds = width >> 1;
  const bytes = <usize>(2 * evens);
  const even = scratch;
  const odd = scratch + ((bytes + 47) & ~15);
  for (let x: usize = 0; x < bytes; x += 16) {
    const a = v128.load(row + 2 * x);
    const b = v128.load(row + 2 * x, 16);
    v128.store(even + x, i16x8.shuffle(a, b, 0, 2, 4, 6, 8, 10, 12, 14));
    v128.store(odd + x, i16x8.shuffle(a, b, 1, 3, 5, 7, 9, 11, 13, 15));
  }
  const beyond = v128.load(row + 2 * width);
  mirrorEven(even, evens);
  if (wavelet) {
    liftRun(FORWARD + ODD_53_HORIZONTAL, odd, odd, even, even + 2, bytes);
    mirrorOdd(odd, odds);
    liftRun(FORWARD + EVEN_53, row, even, odd - 2, odd, bytes);
  } else {
    liftRun(FORWARD + 3, odd, odd, even, even + 2, bytes);
    mirrorOdd(odd, odds);
    liftRun(FORWARD + 2, even, even, odd - 2, odd, bytes);
    mirrorEven(even, evens);
    liftRun(FORWARD + 1, odd, odd, even, even + 2, bytes);
    mirrorOdd(odd, odds);
    liftRun(FORWARD, row, even, odd - 2, odd, bytes);
  }
  for (let x = 0; x < 2 * odds; x += 16) v128.store(row + bytes + x, v128.load(odd + x));
  v128.store(row + 2 * width, beyond);
}

/** The four vertical 9/7 steps on the rows 4, 3, 2 and 1 below `top`, away from the edges. */
function liftFourRows(top: usize, stride: usize, bytes: usize): void {
  const end = top + bytes;
  const beyond1 = v128.load(end + stride);
  const beyond2 = v128.load(end + 2 * stride);
  const beyond3 = v128.load(end + 3 * stride);
  const beyond4 = v128.load(end + 4 * stride);
  for (; top < end; top += 16) {
    const row1 = top + stride;
    const row2 = row1 + stride;
    const row3 = row2 + stride;
    const row4 = row3 + stride;
    const old1 = v128.load(row1);
    const old2 = v128.load(row2);
    const old3 = v128.load(row3);
    const new4 = lift(FORWARD + 3, v128.load(row4), old3, v128.load(row4 + stride));
    const new3 = lift(FORWARD + 2, old3, old2, new4);
    const new2 = lift(FORWARD + 1, old2, old1, new3);
    v128.store(row1, lift(FORWARD, old1, v128.load(top), new2));
    v128.store(row2, new2);
    v128.store(row3, new3);
    v128.store(row4, new4);
  }
  v128.store(end + stride, beyond1);
  v128.store(end + 2 * stride, beyond2);
  v128.store(end + 3 * stride, beyond3);
  v128.store(end + 4 * stride, beyond4);
}

export function forwardPass(canvas: usize, stride: i32, width: i32, height: i32, wavelet: i32, scratch: usize): void {
  const bytes = <usize>(2 * width);
  for (let y = -1; y < height + 3; y += 2) {
    for (let next = max(y, 0); next < min(y + 2, height); next++)
      forwardRow(canvas + next * stride, width, wavelet, scratch);
    if (wavelet) {
      liftRow(FORWARD + ODD_53_VERTICAL, canvas, stride, y, height, bytes);
      liftRow(FORWARD + EVEN_53, canvas, stride, y - 1, height, bytes);
    } else if (y >= 4 && y + 1 < height) {
      liftFourRows(canvas + (y - 4) * stride, stride, bytes);
    } else {
      liftRow(FORWARD + 3, canvas, stride, y, height, bytes);
      liftRow(FORWARD + 2, canvas, stride, y - 1, height, bytes);
      liftRow(FORWARD + 1, canvas, stride, y - 2, height, bytes);
      liftRow(FORWARD, canvas, stride, y - 3, height, bytes);
    }
  }
}
