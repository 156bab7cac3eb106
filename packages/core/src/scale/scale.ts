import { hasAlpha } from '../color/convert';
import { checkInteger } from '../encoder-settings';
import { chromaShifts, createFrame, type Frame } from '../frame';
import binary from '../generated/scale';
import { Heap } from '../heap';
import type { Plane } from '../plane';
import { lanczosFilter, type Filter } from './lanczos';
import { plainScale } from './plain';

type PlaneScaler = (from: Plane, to: Plane) => void;

/** Scales planes like plane `index` of `source` to those of `result`. */
function planeScaler(source: Frame, result: Frame, index: number, simd: boolean): PlaneScaler {
  const { format, bitDepth, colorSpace } = source;
  const [input, output] = [source.planes[index], result.planes[index]];
  const [shiftX, shiftY] = index === 0 ? [0, 0] : chromaShifts(format);
  const siting = colorSpace.chromaSiting ?? 'center';
  const phase = (shift: number, cosited: boolean): number => (cosited ? 0.5 / (1 << shift) : 0.5);
  const across = lanczosFilter(
    input.width,
    output.width,
    source.width / result.width,
    phase(shiftX, siting !== 'center'),
  );
  const down = lanczosFilter(
    input.height,
    output.height,
    source.height / result.height,
    phase(shiftY, siting === 'topleft'),
  );

  const channels = format === 'RGBA' ? 4 : 1;
  const View = bitDepth > 8 ? Uint16Array : Uint8Array;
  const length = channels * input.width;
  const stride = 8 * Math.ceil(length / 8);
  const strideBytes = stride * View.BYTES_PER_ELEMENT;
  // Taps of weight 0 reach past the last row and column.
  const [rowCount, lineLength] = [input.height + down.taps, stride + channels * across.taps];
  const tableBytes = ({ firsts, weights }: Filter): number => firsts.byteLength + weights.byteLength;
  const room = rowCount * strideBytes + 4 * lineLength + 8 * across.firsts.length;
  const heap = new Heap(room + tableBytes(across) + tableBytes(down) + 128, simd);
  const kernels = heap.load(binary, plainScale);
  const rows = heap.array<Uint8Array | Uint16Array>(View, rowCount * stride);
  const out = heap.array<Uint8Array | Uint16Array>(View, channels * across.firsts.length);
  const line = heap.alloc(4 * lineLength);
  const [firsts, acrossWeights, downWeights] = [across.firsts, across.weights, down.weights].map((each) =>
    heap.put(each),
  );
  const filterAcross = channels === 4 ? kernels.filterAcrossRgba : kernels.filterAcross;
  const outRow = out.subarray(0, output.stride);

  return (from, to) => {
    for (let y = 0; y < from.height; y++)
      rows.set(from.data.subarray(y * from.stride, y * from.stride + length), y * stride);
    for (let y = 0; y < to.height; y++) {
      const top = rows.byteOffset + down.firsts[y] * strideBytes;
      kernels.filterDown(top, strideBytes, stride, bitDepth, downWeights + 2 * y * down.taps, down.taps, line);
      filterAcross(line, firsts, across.firsts.length, bitDepth, acrossWeights, across.taps, out.byteOffset);
      to.data.set(outRow, y * to.stride);
    }
  };
}

/** RGBA at another bit depth, with its colours multiplied by alpha or, with `undo`, divided by it. */
function weighByAlpha(frame: Frame, bitDepth: number, undo: boolean): Frame {
  const result = createFrame({ ...frame, bitDepth });
  const [{ data, stride }, { data: out }] = [frame.planes[0], result.planes[0]];
  const [fromPeak, peak] = [2 ** frame.bitDepth - 1, 2 ** bitDepth - 1];
  for (let y = 0, to = 0; y < frame.height; y++) {
    for (let at = y * stride, end = at + 4 * frame.width; at < end; at += 4, to += 4) {
      const alpha = data[at + 3];
      const scale = undo ? peak / (alpha || Infinity) : (peak * alpha) / (fromPeak * fromPeak);
      for (let i = 0; i < 3; i++) out[to + i] = Math.min(peak, Math.round(data[at + i] * scale));
      out[to + 3] = Math.round((alpha * peak) / fromPeak);
    }
  }
  return result;
}

/** The scalers of the last call, which suit every frame of a video. */
let kept: { key: string; scalers: PlaneScaler[] } | undefined;

function scalePlanes(frame: Frame, width: number, height: number, simd: boolean): Frame {
  const result = createFrame({ ...frame, width, height });
  const { format, bitDepth, colorSpace } = frame;
  const key = [frame.width, frame.height, width, height, format, bitDepth, colorSpace.chromaSiting, simd].join();
  const scalers = (kept = kept?.key === key ? kept : { key, scalers: [] }).scalers;
  result.planes.forEach((plane, i) => {
    const kind = Math.min(i, 1);
    (scalers[kind] ??= planeScaler(frame, result, kind, simd))(frame.planes[i], plane);
  });
  return result;
}

/**
 * The frame scaled to another size with a Lanczos filter, which keeps detail and does not alias when reducing. The colour
 * of transparent pixels does not bleed into others. With `simd` false the plain path runs, and the result is the same.
 */
export function scaleFrame(frame: Frame, width: number, height: number, simd = true): Frame {
  checkInteger('width', width, 1, 2 ** 31);
  checkInteger('height', height, 1, 2 ** 31);
  if (width === frame.width && height === frame.height) return frame;
  if (!hasAlpha(frame)) return scalePlanes(frame, width, height, simd);
  return weighByAlpha(scalePlanes(weighByAlpha(frame, 16, false), width, height, simd), frame.bitDepth, true);
}
