/** Bytes at 8 bits (clamped ones for RGBA, as `ImageData` wants), 16-bit words above. */
export type Samples = Uint8Array | Uint8ClampedArray | Uint16Array;

/** A rectangle of samples. `width` counts pixels; `stride` counts elements of `data`, so four a pixel in RGBA. */
export interface Plane {
  data: Samples;
  width: number;
  height: number;
  stride: number;
}

/** Copies the samples that two planes of one sample size have in common, from their top-left corners. */
export function copyPlane(from: Plane, to: Plane, samplesPerPixel = 1): void {
  const length = Math.min(from.width, to.width) * samplesPerPixel;
  const rows = Math.min(from.height, to.height);
  if (from.stride === length && to.stride === length) return to.data.set(from.data.subarray(0, length * rows));
  for (let y = 0; y < rows; y++)
    to.data.set(from.data.subarray(y * from.stride, y * from.stride + length), y * to.stride);
}
