import type { Heap } from '@x/core/kit';
import { clip8 } from '@x/presets/portable/math';
import { BLOCK_BYTES } from '../portable/layout';
import { BASIS } from '../syntax/tables';

/** The inverse transforms (format.md, 6.5). An ordinary block's first pass is kept in 16 bits, as in FFmpeg (12.3). */
export interface ResidualKernels {
  /** Adds the residual of each block in a pattern, which is not 0. Their coefficients follow each other from `block` on. */
  addBlocks(luma: number, chroma: number, stride: number, block: number, pattern: number): void;
  /**
   * Transforms a DC block in place. The coded luma blocks, which follow it, get their first coefficient from it, and the
   * others their whole residual.
   */
  spreadDcBlock(to: number, stride: number, dcBlock: number, pattern: number): void;
}

/** Where in a block the coefficient of position 4 v + u lies. */
export function coefficientPlace(position: number): number {
  const [v, u] = [position >> 2, position & 3];
  return 8 * (v & 1) + 4 * (u & 1) + (u & 2) + (v >> 1);
}

const clip16 = (value: number): number => Math.max(-32768, Math.min(value, 32767));

export function residualKernels({ u8, i16 }: Heap): ResidualKernels {
  const places = Array.from({ length: 16 }, (_, position) => coefficientPlace(position));
  const firstPass = new Int32Array(16);
  const sums = new Int32Array(16);

  /** Leaves S(x, y) in `sums`. */
  function transform(block: number, isDcBlock: boolean): void {
    for (let i = 0; i < 16; i++) {
      let sum = 0;
      for (let v = 0; v < 4; v++) sum += BASIS[4 * v + (i >> 2)] * i16[(block >> 1) + places[4 * v + (i & 3)]];
      firstPass[i] = isDcBlock ? sum : clip16(sum);
    }
    for (let i = 0; i < 16; i++) {
      sums[i] = 0;
      for (let u = 0; u < 4; u++) sums[i] += BASIS[4 * u + (i & 3)] * firstPass[(i & 12) + u];
    }
  }

  function add(to: number, stride: number, i: number, sum: number): void {
    const at = to + (i >> 2) * stride + (i & 3);
    u8[at] = clip8(u8[at] + ((sum + 512) >> 10));
  }

  return {
    addBlocks(luma, chroma, stride, block, pattern) {
      for (let bit = 0; pattern >> bit; bit++) {
        if (!((pattern >> bit) & 1)) continue;
        const plane = bit < 16 ? luma : bit < 20 ? chroma : chroma + (stride >> 1);
        const to = plane + 4 * (bit < 16 ? (bit >> 2) * stride + (bit & 3) : ((bit >> 1) & 1) * stride + (bit & 1));
        transform(block, false);
        for (let i = 0; i < 16; i++) add(to, stride, i, sums[i]);
        block += BLOCK_BYTES;
      }
    },

    spreadDcBlock(to, stride, dcBlock, pattern) {
      transform(dcBlock, true);
      for (let bit = 0, block = dcBlock; bit < 16; bit++) {
        const dc = (i16[(dcBlock >> 1) + bit] = clip16((3 * sums[bit]) >> 11));
        if ((pattern >> bit) & 1) i16[(block += BLOCK_BYTES) >> 1] = dc;
        else for (let i = 0; i < 16; i++) add(to + 4 * ((bit >> 2) * stride + (bit & 3)), stride, i, 169 * dc);
      }
    },
  };
}
