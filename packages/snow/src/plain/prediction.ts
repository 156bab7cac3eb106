import type { Heap } from '@x/core/kit';
import { MARGIN, SOURCE_BYTES } from '../portable/layout';

/**
 * A source says what one cell predicts. It is four 32-bit addresses, to which a sample's position in its plane is
 * added; four 16-bit weights for the lattice points there, adding up to 64; a 32-bit kind; and four bytes of planes.
 * Unused addresses repeat the last one in use. A plane other than 0 means that the address is still that of samples,
 * from which the usual filter makes that plane's points. Only sources of one tap or a mean, in tiles of 16, have any.
 *
 * The kinds follow. A flat source has its colour for a first weight; the next two are special cases of the last.
 */
export const FLAT = 0;
export const ONE_TAP = 1;
export const MEAN = 2;
export const WEIGHTED = 3;

/** Overlapped blending and output. */
export interface PredictionKernels {
  /**
   * Blends a row of `count` square tiles into 16-bit predictions. A tile lies between the centres of four cells, so
   * `sources` is two rows of `count + 1`. `weights` holds, 512 bytes apart, the summed 16-bit weights of each
   * subset of the last three corners, in rows at least eight wide. `scratch` takes 64 bytes and 16 rows of 128, `stride` apart.
   * The kernel writes at least eight columns of each tile, so it may spoil up to six after the last.
   */
  blendRow(
    to: number,
    toStride: number,
    sources: number,
    count: number,
    position: number,
    stride: number,
    size: number,
    weights: number,
    scratch: number,
  ): void;
  /** Turns a prediction plus `gain` times the canvas into samples, in whole groups of sixteen columns, and zeroes the canvas. */
  addResidual(
    to: number,
    stride: number,
    prediction: number,
    predictionStride: number,
    canvas: number,
    canvasStride: number,
    width: number,
    height: number,
    gain: number,
  ): void;
  /** Reads bytes in order, which brings them into the cache far sooner than reading them by tiles. It changes nothing. */
  preload(at: number, bytes: number): void;
  /** Fills the left and right margins of a plane. */
  extendRows(plane: number, stride: number, width: number, height: number): void;
  /** Copies a plane, leaving out what lies between its rows. */
  packRows(to: number, from: number, stride: number, width: number, height: number): void;
}

/** The usual filter over the six values around 0.5. */
function halfway(value: (i: number) => number): number {
  return 20 * (value(0) + value(1)) - 5 * (value(-1) + value(2)) + value(-2) + value(3);
}

/** The point of a half-pel plane that belongs to the sample at an address. */
function filteredPoint(u8: Uint8Array, at: number, stride: number, plane: number): number {
  const across = (y: number): number =>
    plane & 1 ? halfway((x) => u8[at + y * stride + x]) : 32 * u8[at + y * stride];
  const sum = plane & 2 ? halfway(across) : 32 * across(0);
  return Math.min(Math.max((sum + 512) >> 10, 0), 255);
}

/** The sample that a source predicts at a position. */
function predictedSample({ u8, i16, i32 }: Heap, source: number, position: number, stride: number): number {
  const addresses = source >> 2;
  const weights = (source >> 1) + 8;
  const kind = i32[addresses + 6];
  if (kind === FLAT) return i16[weights];
  if (kind === ONE_TAP && i32[addresses + 7] === 0) return u8[i32[addresses] + position];
  let sum = 32;
  for (let tap = 0; tap < 1 << (kind - 1); tap++) {
    const at = i32[addresses + tap] + position;
    const plane = u8[source + 28 + tap];
    sum += i16[weights + tap] * (plane ? filteredPoint(u8, at, stride, plane) : u8[at]);
  }
  return sum >> 6;
}

/** The plain twins of {@link PredictionKernels}. */
export function predictionTwins(heap: Heap): PredictionKernels {
  const { u8, i16 } = heap;
  const clipped = new Uint8ClampedArray(u8.buffer);
  return {
    blendRow(to, toStride, sources, count, position, stride, size, weights) {
      const below = (count + 1) * SOURCE_BYTES;
      for (let tile = 0; tile < count; tile++, to += 2 * size, position += size, sources += SOURCE_BYTES) {
        for (let y = 0; y < size; y++) {
          for (let x = 0; x < size; x++) {
            const at = position + y * stride + x;
            const weight = (weights >> 1) + y * Math.max(size, 8) + x;
            const first = predictedSample(heap, sources, at, stride);
            const sum =
              64 * first +
              i16[weight + 256] * (predictedSample(heap, sources + SOURCE_BYTES, at, stride) - first) +
              i16[weight + 512] * (predictedSample(heap, sources + below, at, stride) - first) +
              i16[weight + 1024] * (predictedSample(heap, sources + below + SOURCE_BYTES, at, stride) - first);
            i16[((to + y * toStride) >> 1) + x] = sum >> 2;
          }
        }
      }
    },

    addResidual(to, stride, prediction, predictionStride, canvas, canvasStride, width, height, gain) {
      const columns = (width + 15) & ~15;
      for (let y = 0; y < height; y++, to += stride, prediction += predictionStride, canvas += canvasStride) {
        for (let x = 0; x < columns; x++) {
          const residual = ((i16[(canvas >> 1) + x] * gain) << 16) >> 16;
          clipped[to + x] = (i16[(prediction >> 1) + x] + residual + 8) >> 4;
          i16[(canvas >> 1) + x] = 0;
        }
      }
    },

    // Plain code is too slow to wait for memory.
    preload: () => undefined,

    packRows(to, from, stride, width, height) {
      for (let y = 0; y < height; y++, to += width, from += stride) u8.copyWithin(to, from, from + width);
    },

    extendRows(plane, stride, width, height) {
      for (let row = plane; row < plane + height * stride; row += stride) {
        u8.fill(u8[row], row - MARGIN, row);
        u8.fill(u8[row + width - 1], row + width, row + width + MARGIN);
      }
    },
  };
}
