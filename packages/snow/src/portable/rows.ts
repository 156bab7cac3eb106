import { copyBytes } from './plain-machine';

/** Copies packed rows to a plane whose rows are `stride` apart. */
export function unpackRows(to: i32, stride: i32, from: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) copyBytes(to + y * stride, from + y * width, width);
}
