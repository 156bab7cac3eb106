import type { Heap } from '@x/core/kit';

/** Plain quantisation, and finding what there is to code. */
export interface QuantisationKernels {
  /** Fills a zeroed band with `(magnitude * reciprocal + round) >> 16`, at most `limit`, and the sign. */
  quantise(
    band: number,
    stride: number,
    canvas: number,
    canvasStride: number,
    width: number,
    height: number,
    reciprocal: number,
    round: number,
    limit: number,
  ): void;
  /**
   * Writes every position's activity, laid out like the band and in groups of eight columns. Lists the events, which
   * are the positions that are busy or not zero, as `(y << 16) + x`, and returns their number. Magnitudes are below 8192.
   */
  findEvents(
    events: number,
    activities: number,
    band: number,
    stride: number,
    width: number,
    height: number,
    parent: number,
    parentStride: number,
  ): number;
  /** Lists the events again, where the activities were kept up to date. */
  listEvents(events: number, activities: number, band: number, stride: number, width: number, height: number): number;
}

/** The part of a position's activity that comes from the row above it and from its parent, given as indices. */
function activityAbove(values: Int16Array, up: number, parent: number): number {
  return Math.abs(values[up - 1]) + 2 * Math.abs(values[up]) + Math.abs(values[up + 1]) + Math.abs(values[parent]);
}

/** The plain twins of {@link QuantisationKernels}. */
export function quantisationTwins({ i16, i32 }: Heap): QuantisationKernels {
  return {
    quantise(band, stride, canvas, canvasStride, width, height, reciprocal, round, limit) {
      for (let y = 0; y < height; y++, band += stride, canvas += canvasStride) {
        for (let x = 0; x < width; x++) {
          const value = i16[(canvas >> 1) + x];
          const level = Math.min((Math.abs(value) * reciprocal + round) >>> 16, limit);
          i16[(band >> 1) + x] = value < 0 ? -level : level;
        }
      }
    },

    findEvents(events, activities, band, stride, width, height, parent, parentStride) {
      const columns = (width + 7) & ~7;
      let count = 0;
      for (let y = 0; y < height; y++) {
        const row = (band + y * stride) >> 1;
        const parents = (parent + (y >> 1) * parentStride) >> 1;
        for (let x = 0; x < columns; x++) {
          const activity =
            3 * Math.abs(i16[row + x - 1]) + activityAbove(i16, row + x - (stride >> 1), parents + (x >> 1));
          i16[((activities + y * stride) >> 1) + x] = activity;
          if (x < width && (activity || i16[row + x])) i32[(events >> 2) + count++] = (y << 16) + x;
        }
      }
      return count;
    },

    listEvents(events, activities, band, stride, width, height) {
      let count = 0;
      for (let y = 0; y < height; y++, band += stride, activities += stride) {
        for (let x = 0; x < width; x++) {
          if (i16[(activities >> 1) + x] || i16[(band >> 1) + x]) i32[(events >> 2) + count++] = (y << 16) + x;
        }
      }
      return count;
    },
  };
}
