import type { Heap } from '@x/core/kit';
import { clamp } from '@x/presets/portable/math';
import { DEBLOCK_CHROMA, DEBLOCK_EDGE, DEBLOCK_HORIZONTAL, DEBLOCK_LEVEL_MASK } from '../portable/layout';

/** The deblocking filter, at one level for the whole plane and a sharpness of 0. */
export interface DeblockKernels {
  /**
   * Fills a block's part, up to 16 units wide, of the maps of vertical and horizontal edges. The steps are the units
   * from one edge to the next, and `across` and `down` the sizes that the two maps get.
   */
  markEdges(
    vertical: number,
    horizontal: number,
    stride: number,
    columns: number,
    rows: number,
    columnStep: number,
    rowStep: number,
    across: number,
    down: number,
  ): void;
  /**
   * Filters all the vertical edges of a plane, or all the horizontal ones. `map` has one byte for each 4x4 unit.
   * `settings` is the level, with `DEBLOCK_CHROMA` and `DEBLOCK_HORIZONTAL`.
   */
  deblockPlane(
    plane: number,
    stride: number,
    map: number,
    mapStride: number,
    columns: number,
    rows: number,
    settings: number,
    bitDepth: number,
    work: number,
  ): void;
}

const filtered = /* @__PURE__ */ new Int32Array(12);

function narrowFilter(u16: Uint16Array, at: number, step: number, highVariance: boolean, shift: number): void {
  const limit = (value: number): number => clamp(value, -128 << shift, (128 << shift) - 1);
  const move = (index: number, by: number): number =>
    (u16[at + index * step] = clamp(u16[at + index * step] + by, 0, (256 << shift) - 1));
  const base = limit((highVariance ? limit(u16[at - 2 * step] - u16[at + step]) : 0) + 3 * (u16[at] - u16[at - step]));
  const forQ = limit(base + 4) >> 3;
  move(0, -forQ);
  move(-1, limit(base + 3) >> 3);
  if (highVariance) return;
  move(1, -((forQ + 1) >> 1));
  move(-2, (forQ + 1) >> 1);
}

/** Changes `n` samples on each side. */
function wideFilter(u16: Uint16Array, at: number, step: number, n: number): void {
  const log2 = n === 6 ? 4 : 3;
  const doubled = n === 3 ? 0 : 1;
  for (let i = -n; i < n; i++) {
    let sum = 1 << (log2 - 1);
    for (let j = -n; j <= n; j++) sum += u16[at + clamp(i + j, -n - 1, n) * step] * (Math.abs(j) <= doubled ? 2 : 1);
    filtered[i + n] = sum >> log2;
  }
  for (let i = -n; i < n; i++) u16[at + i * step] = filtered[i + n];
}

/** The larger difference, on either side of the edge, between the samples `a` and `b` away from it. */
function spread(u16: Uint16Array, at: number, step: number, a: number, b: number): number {
  const before = Math.abs(u16[at - (a + 1) * step] - u16[at - (b + 1) * step]);
  return Math.max(before, Math.abs(u16[at + a * step] - u16[at + b * step]));
}

function filterSample(u16: Uint16Array, at: number, step: number, size: number, settings: number, shift: number): void {
  const level = settings & DEBLOCK_LEVEL_MASK;
  const reach = size === 1 ? 1 : settings & DEBLOCK_CHROMA ? 2 : 3;
  const jump = 2 * Math.abs(u16[at - step] - u16[at]) + (Math.abs(u16[at - 2 * step] - u16[at + step]) >> 1);
  if (jump > (3 * level + 4) << shift) return;
  for (let i = 1; i <= reach; i++) if (spread(u16, at, step, i, i - 1) > level << shift) return;
  let flat = 0;
  while (flat < (size === 3 ? 6 : reach) && spread(u16, at, step, flat + 1, 0) <= 1 << shift) flat++;
  if (size > 1 && flat >= reach) wideFilter(u16, at, step, flat === 6 && reach === 3 ? 6 : reach);
  else narrowFilter(u16, at, step, spread(u16, at, step, 1, 0) > (level >> 4) << shift, shift);
}

/** The plain twins of kernels/deblock.ts. */
export function deblockKernels({ u8, u16 }: Heap): DeblockKernels {
  return {
    markEdges(vertical, horizontal, stride, columns, rows, columnStep, rowStep, across, down) {
      for (let row = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++) {
          u8[vertical + row * stride + column] = column % columnStep ? across : across | DEBLOCK_EDGE;
          u8[horizontal + row * stride + column] = row % rowStep ? down : down | DEBLOCK_EDGE;
        }
      }
    },
    deblockPlane(plane, stride, map, mapStride, columns, rows, settings, bitDepth) {
      const horizontal = settings & DEBLOCK_HORIZONTAL ? 1 : 0;
      const across = horizontal ? stride >> 1 : 1;
      const along = horizontal ? 1 : stride >> 1;
      for (let row = horizontal; row < rows; row++) {
        for (let column = 1 - horizontal; column < columns; column++) {
          const unit = map + row * mapStride + column;
          if (!(u8[unit] & DEBLOCK_EDGE)) continue;
          const size = Math.min(u8[unit] & 3, u8[unit - (horizontal ? mapStride : 1)] & 3);
          const at = ((plane + 4 * row * stride) >> 1) + 4 * column;
          for (let i = 0; i < 4; i++) filterSample(u16, at + i * along, across, size, settings, bitDepth - 8);
        }
      }
    },
  };
}
