import { chromaShifts, type Frame } from '../frame';
import type { Plane } from '../plane';
import type { Affine } from './matrix';

/** One picture row at full resolution, as three channels. */
export type Row = [Float64Array, Float64Array, Float64Array];

/** Where luma position `i` falls among `count` chroma samples. */
function chromaPosition(i: number, shift: number, cosited: boolean, count: number): number {
  const factor = 1 << shift;
  return Math.max(0, Math.min(count - 1, (cosited ? i : i - (factor - 1) / 2) / factor));
}

/** Returns a function that fills `out` with a chroma plane's row at luma resolution, interpolated linearly. */
function chromaUpsampler(frame: Frame): (plane: Plane, y: number, out: Float64Array) => void {
  const [shiftX, shiftY] = chromaShifts(frame.format);
  const siting = frame.colorSpace.chromaSiting ?? 'center';
  const chromaWidth = frame.planes[1].width;
  const positions = Float64Array.from({ length: frame.width }, (_, x) =>
    chromaPosition(x, shiftX, siting !== 'center', chromaWidth),
  );
  const line = new Float64Array(chromaWidth + 1);
  return ({ data, stride, height }, y, out) => {
    const position = chromaPosition(y, shiftY, siting === 'topleft', height);
    const above = Math.floor(position) * stride;
    const below = Math.ceil(position) * stride;
    const down = position % 1;
    for (let x = 0; x < chromaWidth; x++) line[x] = data[above + x] + down * (data[below + x] - data[above + x]);
    for (let x = 0; x < out.length; x++) {
      const left = positions[x] | 0;
      out[x] = line[left] + (positions[x] - left) * (line[left + 1] - line[left]);
    }
  };
}

/** Returns a function that reads any row of `frame`. */
export function rowReader(frame: Frame): (y: number, row: Row) => void {
  const { width, format, planes } = frame;
  const { data, stride } = planes[0];
  if (format === 'RGBA') {
    return (y, [red, green, blue]) => {
      for (let x = 0, at = y * stride; x < width; x++, at += 4) {
        red[x] = data[at];
        green[x] = data[at + 1];
        blue[x] = data[at + 2];
      }
    };
  }
  const upsample = format === 'I400' ? undefined : chromaUpsampler(frame);
  return (y, row) => {
    row[0].set(data.subarray(y * stride, y * stride + width));
    for (const channel of [1, 2]) {
      if (upsample) upsample(planes[channel], y, row[channel]);
      else row[channel].fill(1 << (frame.bitDepth - 1));
    }
  };
}

/** Stores one channel of a transformed row, rounded and clipped, `step` elements apart. */
function store(row: Row, weights: number[], peak: number, plane: Plane, at: number, step: number): void {
  const [first, second, third] = row;
  const [a, b, c] = weights;
  const offset = weights[3] + 0.5;
  const { data, width } = plane;
  for (let x = 0; x < width; x++, at += step) {
    const value = (a * first[x] + b * second[x] + c * third[x] + offset) | 0;
    data[at] = value < 0 ? 0 : value > peak ? peak : value;
  }
}

/** Adds the mean of each group of `2^shift` samples, times `share`, to `sums`. The last sample repeats at the edge. */
function accumulate(samples: Float64Array, shift: number, share: number, sums: Float64Array): void {
  const weight = share / (1 << shift);
  const last = samples.length - 1;
  for (let x = 0, end = sums.length << shift; x < end; x++) sums[x >> shift] += weight * samples[x < last ? x : last];
}

/** Returns a function that takes the rows of `frame` in order. Chroma is the mean of the samples that it covers. */
export function rowWriter(frame: Frame, transform: Affine): (y: number, row: Row) => void {
  const { height, format, planes } = frame;
  const peak = 2 ** frame.bitDepth - 1;
  if (format === 'RGBA') {
    return (y, row) =>
      transform.forEach((weights, i) => store(row, weights, peak, planes[0], y * planes[0].stride + i, 4));
  }
  const [shiftX, shiftY] = chromaShifts(format);
  const means = transform.map(() => new Float64Array(planes.at(1)?.width ?? 0)) as Row;
  return (y, row) => {
    store(row, transform[0], peak, planes[0], y * planes[0].stride, 1);
    if (format === 'I400') return;
    const chromaY = y >> shiftY;
    const top = chromaY << shiftY;
    const rows = Math.min(1 << shiftY, height - top);
    means.forEach((sums, channel) => accumulate(row[channel], shiftX, 1 / rows, sums));
    if (y < top + rows - 1) return;
    for (const i of [1, 2]) store(means, transform[i], peak, planes[i], chromaY * planes[i].stride, 1);
    means.forEach((sums) => sums.fill(0));
  };
}
