// Colour spaces, as a colour header numbers them. Between these two is the cheap YUV, which only the decoder knows.
export const YCBCR = 0;
export const GDBDR = 2;

/** For each colour space, what U - 128 and V - 128 add to red, to green and to blue, in 256ths. */
export const CHROMA_WEIGHTS = [
  [0, 359, -88, -183, 454, 0, 0, 0],
  [0, 512, -256, -256, 512, 0, 0, 0],
  [0, 512, 0, 0, 512, 0, 0, 0],
];

/** Limits a value to the range of a sample. */
export function clip(value: number): number {
  return value < 0 ? 0 : value > 255 ? 255 : value;
}

/** Red, green or blue (`channel` 0 to 2) of a colour whose components are not clipped first. */
export function toRgb(weights: ArrayLike<number>, channel: number, y: number, u: number, v: number): number {
  return clip(y + ((weights[2 * channel] * (u - 128) + weights[2 * channel + 1] * (v - 128) + 128) >> 8));
}

/** The value that lies `weight` sixteenths of the way from `first` to `second`. */
export function mix(first: number, second: number, weight: number): number {
  return (first * (16 - weight) + second * weight) >> 4;
}
