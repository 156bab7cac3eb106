// The colour under a fully transparent pixel is never seen, but it would cost bits and bleed into its neighbours. So it is
// replaced by a smooth continuation of what is seen: the picture is halved until it has no holes, and each level fills the
// holes of the one before.
import { cloneFrame, createFrame, type Frame, type Plane } from '@x/core';

/** Work that can pause after each row. */
type Steps<Result = void> = Generator<void, Result>;

function hasHoles({ data, width, height, stride }: Plane): boolean {
  for (let y = 0; y < height; y++) {
    for (let at = y * stride + 3, end = at + 4 * width; at < end; at += 4) if (data[at] === 0) return true;
  }
  return false;
}

/** Each colour is the mean of four, weighted by alpha. */
function halveRow({ data, width, height, stride }: Plane, half: Plane, y: number): void {
  const down = 2 * y + 1 < height ? stride : 0;
  for (let x = 0, at = 2 * y * stride, to = y * half.stride; x < width; x += 2, at += 8, to += 4) {
    const across = x + 1 < width ? 4 : 0;
    const a = data[at + 3];
    const b = data[at + across + 3];
    const c = data[at + down + 3];
    const d = data[at + down + across + 3];
    const sum = a + b + c + d;
    if (sum === 0) continue;
    for (let i = at; i < at + 3; i++) {
      const total = a * data[i] + b * data[i + across] + c * data[i + down] + d * data[i + down + across];
      half.data[to + i - at] = Math.round(total / sum);
    }
    half.data[to + 3] = (sum + 3) >> 2;
  }
}

/** Interpolates each hole from the four nearest pixels of the half. */
function fillRow({ data, width, stride }: Plane, half: Plane, y: number): void {
  const toward = (i: number, count: number): number => (i & 1 ? Number(i >> 1 < count - 1) : -Number(i > 0));
  const from = half.data;
  const down = half.stride * toward(y, half.height);
  for (let x = 0, at = y * stride; x < width; x++, at += 4) {
    if (data[at + 3] > 0) continue;
    const across = 4 * toward(x, half.width);
    for (let i = 0, near = (y >> 1) * half.stride + 4 * (x >> 1); i < 3; i++, near++)
      data[at + i] =
        (9 * from[near] + 3 * (from[near + across] + from[near + down]) + from[near + down + across] + 8) >> 4;
  }
}

function* fillHoles(frame: Frame): Steps {
  const half = createFrame({ ...frame, width: (frame.width + 1) >> 1, height: (frame.height + 1) >> 1 });
  for (let y = 0; y < half.height; y++) yield halveRow(frame.planes[0], half.planes[0], y);
  if (half.width * half.height > 1 && hasHoles(half.planes[0])) yield* fillHoles(half);
  for (let y = 0; y < frame.height; y++) yield fillRow(frame.planes[0], half.planes[0], y);
}

/** A frame that looks the same, and does not depend on the colours of its fully transparent pixels. */
export function* withoutHiddenColor(frame: Frame): Steps<Frame> {
  if (frame.format !== 'RGBA' || !hasHoles(frame.planes[0])) return frame;
  const copy = cloneFrame(frame);
  yield* fillHoles(copy);
  return copy;
}
