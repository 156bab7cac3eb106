import type { Heap } from '@x/core/kit';
import { clamp } from '@x/presets/portable/math';
import {
  EDGE_ABOVE,
  EDGE_ABOVE_COUNT,
  EDGE_BIT_DEPTH,
  EDGE_HEIGHT,
  EDGE_LEFT,
  EDGE_LEFT_COUNT,
  EDGE_WIDTH,
  PRED_STRIDE,
} from '../portable/layout';

/** Intra prediction without a direction. Predictors take their size from the edges that were gathered. */
export interface IntraKernels {
  /** Collects the neighbours of the block at `at`, of which the given numbers exist above it and to its left. */
  gatherEdges(
    edges: number,
    at: number,
    stride: number,
    width: number,
    height: number,
    aboveCount: number,
    leftCount: number,
  ): void;
  /** DC_PRED. */
  predictDc(dst: number, edges: number): void;
  /** PAETH_PRED. */
  predictPaeth(dst: number, edges: number): void;
  /** The smooth modes. `vertical` is the share of the vertical blend, in halves. */
  predictSmooth(dst: number, edges: number, weights: number, vertical: number): void;
  /** Filter intra. For each of the seven neighbours of a 4x2 cell, `taps` has its eight 16-bit weights. */
  predictRecursive(dst: number, edges: number, taps: number): void;
}

const ROW = PRED_STRIDE / 2;

function gatherEdges({ u16, i32 }: Heap): IntraKernels['gatherEdges'] {
  return (edges, address, byteStride, width, height, aboveCount, leftCount) => {
    const above = (edges + EDGE_ABOVE) >> 1;
    const left = (edges + EDGE_LEFT) >> 1;
    const at = address >> 1;
    const stride = byteStride >> 1;
    const middle = 1 << (i32[(edges + EDGE_BIT_DEPTH) >> 2] - 1);
    for (let i = 0; i < width + height; i++) {
      u16[above + i] = aboveCount
        ? u16[at - stride + Math.min(i, aboveCount - 1)]
        : leftCount
          ? u16[at - 1]
          : middle - 1;
      u16[left + i] = leftCount
        ? u16[at - 1 + Math.min(i, leftCount - 1) * stride]
        : aboveCount
          ? u16[at - stride]
          : middle + 1;
    }
    const corner = at - (aboveCount ? stride : 0) - (leftCount ? 1 : 0);
    u16[above - 1] = u16[left - 1] = corner === at ? middle : u16[corner];
    i32[(edges + EDGE_ABOVE_COUNT) >> 2] = aboveCount;
    i32[(edges + EDGE_LEFT_COUNT) >> 2] = leftCount;
    i32[(edges + EDGE_WIDTH) >> 2] = width;
    i32[(edges + EDGE_HEIGHT) >> 2] = height;
  };
}

/** The plain twins of the edge-based kernels in kernels/intra.ts. */
export function intraKernels(heap: Heap): IntraKernels {
  const { u8, u16, i16, i32 } = heap;
  const field = (edges: number, offset: number): number => i32[(edges + offset) >> 2];
  const above = (edges: number, x: number): number => u16[((edges + EDGE_ABOVE) >> 1) + x];
  const left = (edges: number, y: number): number => u16[((edges + EDGE_LEFT) >> 1) + y];

  function fill(dst: number, edges: number, sample: (x: number, y: number) => number): void {
    const width = field(edges, EDGE_WIDTH);
    const height = field(edges, EDGE_HEIGHT);
    for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) u16[(dst >> 1) + y * ROW + x] = sample(x, y);
  }

  return {
    gatherEdges: gatherEdges(heap),
    predictDc(dst, edges) {
      const across = field(edges, EDGE_ABOVE_COUNT) && field(edges, EDGE_WIDTH);
      const down = field(edges, EDGE_LEFT_COUNT) && field(edges, EDGE_HEIGHT);
      let sum = (across + down) >> 1;
      for (let x = 0; x < across; x++) sum += above(edges, x);
      for (let y = 0; y < down; y++) sum += left(edges, y);
      const average = across + down ? (sum / (across + down)) | 0 : 1 << (field(edges, EDGE_BIT_DEPTH) - 1);
      fill(dst, edges, () => average);
    },
    predictPaeth(dst, edges) {
      const corner = above(edges, -1);
      fill(dst, edges, (x, y) => {
        const toLeft = Math.abs(above(edges, x) - corner);
        const toAbove = Math.abs(left(edges, y) - corner);
        const toCorner = Math.abs(above(edges, x) + left(edges, y) - 2 * corner);
        return toLeft <= Math.min(toAbove, toCorner) ? left(edges, y) : toAbove <= toCorner ? above(edges, x) : corner;
      });
    },
    predictSmooth(dst, edges, weights, vertical) {
      const width = field(edges, EDGE_WIDTH);
      const height = field(edges, EDGE_HEIGHT);
      const blend = (near: number, far: number, weight: number): number => weight * near + (256 - weight) * far;
      fill(dst, edges, (x, y) => {
        const down = blend(above(edges, x), left(edges, height - 1), u8[weights + height - 4 + y]);
        const across = blend(left(edges, y), above(edges, width - 1), u8[weights + width - 4 + x]);
        return (vertical * down + (2 - vertical) * across + 256) >> 9;
      });
    },
    predictRecursive(dst, edges, taps) {
      const known = (x: number, y: number): number =>
        y < 0 ? above(edges, x) : x < 0 ? left(edges, y) : u16[(dst >> 1) + y * ROW + x];
      fill(dst, edges, (x, y) => {
        const weights = (taps >> 1) + 4 * (y & 1) + (x & 3);
        let sum = 8;
        for (let i = 0; i < 7; i++)
          sum += i16[weights + 8 * i] * known((x & ~3) - 1 + (i < 5 ? i : 0), (y & ~1) + Math.max(-1, i - 5));
        return clamp(sum >> 4, 0, (1 << field(edges, EDGE_BIT_DEPTH)) - 1);
      });
    },
  };
}
