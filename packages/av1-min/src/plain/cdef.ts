import type { Heap } from '@x/core/kit';
import { clamp, floorLog2 } from '@x/presets/portable/math';
import { CDEF_BLOCK_SIZE, CDEF_DAMPING_SHIFT, CDEF_LUMA, CDEF_UNAVAILABLE } from '../portable/layout';

/** The constrained directional enhancement filter, over lists of blocks that are `size` samples square. */
export interface CdefKernels {
  /** Fills in the direction and strength scale of each listed block. */
  cdefDirections(blocks: number, count: number, luma: number, stride: number, bitDepth: number, work: number): void;
  /**
   * `offsets` has the byte offsets of the near and far tap for directions -2 to 9, as 32-bit pairs. `strengths` is the
   * six bits of the frame header, with the damping and `CDEF_LUMA`.
   */
  cdefFilter(
    blocks: number,
    count: number,
    dst: number,
    src: number,
    stride: number,
    size: number,
    offsets: number,
    strengths: number,
    bitDepth: number,
  ): void;
  /** Sum of squared differences over at most 64 blocks. */
  cdefError(blocks: number, count: number, a: number, b: number, stride: number, size: number): number;
}

const sums = /* @__PURE__ */ new Int32Array(8 * 16);
const lengths = /* @__PURE__ */ new Int32Array(8 * 16);

/** How well each direction explains a block: the squared sum of each line of that direction, over its length. */
function directionCosts(u16: Uint16Array, at: number, stride: number, shift: number): number[] {
  sums.fill(0);
  lengths.fill(0);
  for (let y = 0; y < 8; y++) {
    for (let x = 0; x < 8; x++) {
      const lines = [y + x, y + (x >> 1), y, 3 + y - (x >> 1), 7 + y - x, 3 - (y >> 1) + x, x, (y >> 1) + x];
      for (let direction = 0; direction < 8; direction++) {
        sums[16 * direction + lines[direction]] += (u16[at + y * stride + x] >> shift) - 128;
        lengths[16 * direction + lines[direction]]++;
      }
    }
  }
  const costs = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = 0; i < sums.length; i++) if (lengths[i]) costs[i >> 4] += sums[i] * sums[i] * (840 / lengths[i]);
  return costs;
}

function constrain(difference: number, strength: number, damping: number): number {
  const limit = Math.max(0, strength - (Math.abs(difference) >> Math.max(0, damping - floorLog2(strength))));
  return clamp(difference, -limit, limit);
}

function filterSample(
  { u16, i32 }: Heap,
  at: number,
  taps: number,
  primary: number,
  secondary: number,
  damping: number,
  odd: number,
): number {
  const centre = u16[at];
  let sum = 0;
  let low = centre;
  let high = centre;
  for (let tap = 0; tap < 12; tap++) {
    const turn = tap >> 2;
    const far = tap & 1;
    const strength = turn === 1 ? primary : secondary;
    const sample = u16[at + (i32[taps + 4 * turn + far] >> 1) * (tap & 2 ? -1 : 1)];
    if (strength === 0 || sample === CDEF_UNAVAILABLE) continue;
    sum += constrain(sample - centre, strength, damping) * (turn !== 1 ? 2 - far : odd ? 3 : 4 - 2 * far);
    low = Math.min(low, sample);
    high = Math.max(high, sample);
  }
  return clamp(centre + ((8 + sum - (sum < 0 ? 1 : 0)) >> 4), low, high);
}

/** The plain twins of kernels/cdef.ts. */
export function cdefKernels(heap: Heap): CdefKernels {
  const { u8, u16 } = heap;
  const offsetOf = (block: number, stride: number, size: number): number =>
    (u16[(block >> 1) + 1] * stride + 2 * u16[block >> 1]) * size;
  return {
    cdefDirections(blocks, count, luma, stride, bitDepth) {
      for (let block = blocks; count-- > 0; block += CDEF_BLOCK_SIZE) {
        const costs = directionCosts(u16, (luma + offsetOf(block, stride, 8)) >> 1, stride >> 1, bitDepth - 8);
        const best = costs.indexOf(Math.max(...costs));
        const variance = (costs[best] - costs[best ^ 4]) >> 10;
        u8[block + 4] = best;
        u8[block + 5] = variance && 4 + Math.min(floorLog2((variance >> 6) | 1), 12);
      }
    },
    cdefFilter(blocks, count, dst, src, stride, size, offsets, strengths, bitDepth) {
      const shift = bitDepth - 8;
      const primary = ((strengths >> 2) & 15) << shift;
      const secondary = ((strengths & 3) === 3 ? 4 : strengths & 3) << shift;
      const damping = ((strengths >> CDEF_DAMPING_SHIFT) & 7) + shift;
      for (let block = blocks; count-- > 0; block += CDEF_BLOCK_SIZE) {
        const taps = (offsets >> 2) + (primary ? 2 * u8[block + 4] : 0);
        const scaled = strengths & CDEF_LUMA ? (primary * u8[block + 5] + 8) >> 4 : primary;
        for (let y = 0, row = offsetOf(block, stride, size); y < size; y++, row += stride) {
          for (let x = 0; x < size; x++) {
            u16[((dst + row) >> 1) + x] = filterSample(
              heap,
              ((src + row) >> 1) + x,
              taps,
              scaled,
              secondary,
              damping,
              (scaled >> shift) & 1,
            );
          }
        }
      }
    },
    cdefError(blocks, count, a, b, stride, size) {
      let sum = 0;
      for (let block = blocks; count-- > 0; block += CDEF_BLOCK_SIZE) {
        for (let y = 0, row = offsetOf(block, stride, size); y < size; y++, row += stride) {
          for (let x = 0; x < size; x++) sum += (u16[((a + row) >> 1) + x] - u16[((b + row) >> 1) + x]) ** 2;
        }
      }
      return sum;
    },
  };
}
