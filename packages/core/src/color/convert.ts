import { checkInteger } from '../encoder-settings';
import { createFrame, type ColorSpace, type Frame, type PictureLayout } from '../frame';
import type { Plane } from '../plane';
import { i420ToRgba, rgbaToI420 } from './i420';
import { colorTransform, type Affine } from './matrix';
import { rowReader, rowWriter, type Row } from './rows';

/** What {@link convertFrame} should change. */
export interface ConversionTarget extends Partial<Pick<PictureLayout, 'format' | 'bitDepth' | 'colorSpace'>> {
  /** `false` runs the plain TypeScript path. The result is the same. */
  simd?: boolean;
  /** Memory to reuse for the converted planes, of at least their `packedSize`, instead of a new buffer. */
  buffer?: Uint8Array;
}

const NEGLIGIBLE = 1e-9;

function targetColorSpace(frame: Frame, { format = frame.format, colorSpace }: ConversionTarget): ColorSpace {
  const { chromaSiting, ...source } = frame.colorSpace;
  if (format === 'RGBA') return { ...source, matrix: 'rgb', fullRange: true };
  const wasRgb = frame.format === 'RGBA' || (source.matrix === 'rgb' && format !== 'I444');
  const result: ColorSpace = wasRgb ? { ...source, matrix: 'smpte170m', fullRange: false } : source;
  if (format === frame.format && chromaSiting) result.chromaSiting = chromaSiting;
  if (colorSpace?.matrix) result.matrix = colorSpace.matrix;
  if (colorSpace?.matrix === 'rgb') result.fullRange = true;
  if (colorSpace?.fullRange !== undefined) result.fullRange = colorSpace.fullRange;
  return result;
}

/** Applies `value * scale + offset` to one channel; `step` is the number of interleaved channels. */
function rescale(from: Plane, to: Plane, scale: number, offset: number, peak: number, channel = 0, step = 1): void {
  for (let y = 0; y < to.height; y++) {
    for (let x = channel; x < to.width * step; x += step) {
      const value = (from.data[y * from.stride + x] * scale + offset + 0.5) | 0;
      to.data[y * to.stride + x] = value < 0 ? 0 : value > peak ? peak : value;
    }
  }
}

function mixesChannels(transform: Affine): boolean {
  return transform.some((row, i) => [0, 1, 2].some((j) => i !== j && Math.abs(row[j]) > NEGLIGIBLE));
}

/**
 * The same colours in another pixel format, bit depth, matrix or range. What `target` leaves out stays as it is;
 * RGB becomes limited-range BT.601 unless told otherwise. Primaries and transfer are carried over, not converted.
 * Alpha is dropped on the way to YUV. If no sample changes, the result shares the planes of `frame`.
 */
export function convertFrame(frame: Frame, target: ConversionTarget): Frame {
  const layout = {
    ...frame,
    format: target.format ?? frame.format,
    bitDepth: checkInteger('bitDepth', target.bitDepth ?? frame.bitDepth, 8, 16),
    colorSpace: targetColorSpace(frame, target),
  };
  const transform = colorTransform(frame, layout);
  const peak = 2 ** layout.bitDepth - 1;
  const byPlane = layout.format === frame.format && !mixesChannels(transform);
  if (byPlane && transform.every((row, i) => Math.abs(row[i] - 1) < NEGLIGIBLE)) return layout;

  const result = createFrame(layout, target.buffer);
  const bytes = frame.bitDepth === 8 && layout.bitDepth === 8;
  if (byPlane && layout.format === 'RGBA') {
    for (const channel of [0, 1, 2, 3])
      rescale(frame.planes[0], result.planes[0], transform[0][0], 0, peak, channel, 4);
  } else if (byPlane) {
    result.planes.forEach((plane, i) => rescale(frame.planes[i], plane, transform[i][i], transform[i][3], peak));
  } else if (bytes && frame.format === 'I420' && layout.format === 'RGBA' && frame.colorSpace.matrix !== 'rgb') {
    i420ToRgba(frame, result, transform, target.simd ?? true);
  } else if (bytes && frame.format === 'RGBA' && layout.format === 'I420') {
    rgbaToI420(frame, result, transform, target.simd ?? true);
  } else {
    if (layout.format === 'RGBA') result.planes[0].data.fill(peak);
    const row = transform.map(() => new Float64Array(frame.width)) as Row;
    const read = rowReader(frame);
    const write = rowWriter(result, transform);
    for (let y = 0; y < frame.height; y++) {
      read(y, row);
      write(y, row);
    }
  }
  return result;
}

/** Four pixels at a time, because real-time encoders ask this of every frame. */
function commonBits(words: Int32Array, start: number, count: number): number {
  let common = -1;
  for (let at = start; at < start + count; at += 4) common &= words[at] & words[at + 1] & words[at + 2] & words[at + 3];
  return common;
}

/** Whether any pixel is less than opaque. */
export function hasAlpha({ format, bitDepth, planes: [{ data, width, height, stride }] }: Frame): boolean {
  if (format !== 'RGBA') return false;
  const opaque = 2 ** bitDepth - 1;
  const whole = bitDepth === 8 && (data.byteOffset | stride) % 4 === 0 && width % 4 === 0;
  const words = whole ? new Int32Array(data.buffer, data.byteOffset, data.length >> 2) : undefined;
  for (let y = 0; y < height; y++) {
    let common = opaque;
    if (words) common = commonBits(words, (y * stride) >> 2, width) >>> 24;
    else for (let at = y * stride + 3, end = at + 4 * width; at < end; at += 4) common &= data[at];
    if (common !== opaque) return true;
  }
  return false;
}
