import type { Heap } from '@x/core/kit';
import { clip8, limit } from '@x/presets/portable/math';
import { Block } from '../portable/layout';
import { DEBLOCK_CLIPS, DEBLOCK_FLATNESS, DEBLOCK_STEP_SCALES } from '../syntax/tables';

/** The bytes that `deblock` wants as its `work` area: its three tables, then scratch for turning a vertical edge. */
export function deblockWorkArea(): Uint8Array {
  const area = new Uint8Array(160 + 64);
  area.set([...DEBLOCK_CLIPS.flat(), ...DEBLOCK_STEP_SCALES, ...DEBLOCK_FLATNESS]);
  return area;
}

/** The deblocking filter (format.md, 10). */
export interface DeblockKernels {
  /** Filters the left and top edges in whole rows of the block map. An address of 0 leaves luma or chroma alone. */
  deblock(
    luma: number,
    chroma: number,
    stride: number,
    blocks: number,
    columns: number,
    rows: number,
    work: number,
  ): void;
}

/** The plain twin of kernels/deblock.ts. */
export function deblockKernels({ u8, u16 }: Heap): DeblockKernels {
  /** Filters the outer sample at `at`, whose inner neighbour was `inner`; `step` leads away from the edge. */
  function filterOuter(at: number, step: number, inner: number, delta: number, bound: number, flatness: number): void {
    const slope = u8[at] - u8[at + step];
    if (Math.abs(slope) <= flatness) u8[at] = clip8(u8[at] - limit((u8[at] - inner + slope - delta) >> 1, bound));
  }

  function isFlat(inner: number, outer: number, along: number, lines: number, flatness: number): boolean {
    let sum = 0;
    for (let line = 0; line < lines; line++) sum += u8[outer + line * along] - u8[inner + line * along];
    return Math.abs(sum) < lines * flatness;
  }

  function filterSegment(at: number, across: number, along: number, isLuma: boolean, p: number, q: number): void {
    const qp = q & Block.Qp;
    const flatness = DEBLOCK_FLATNESS[qp];
    const isFlatP = isFlat(at - across, at - 2 * across, along, isLuma ? 4 : 1, flatness);
    const isFlatQ = isFlat(at, at + across, along, isLuma ? 4 : 1, flatness);
    if (!isFlatP && !isFlatQ) return;
    const both = isFlatP && isFlatQ;
    const clipP = DEBLOCK_CLIPS[(p >> 5) & 3][p & Block.Qp];
    const clipQ = DEBLOCK_CLIPS[(p | q) & Block.Strength ? (q >> 5) & 3 : 1][qp];
    const bound = both ? (clipP + clipQ + 6) >> 1 : (clipP + clipQ + 4) >> 2;
    for (let lines = isLuma ? 4 : 2; lines > 0; lines--, at += along) {
      const p0 = u8[at - across];
      const q0 = u8[at];
      if (p0 === q0 || DEBLOCK_STEP_SCALES[qp] * Math.abs(q0 - p0) >= (both ? 384 : 512)) continue;
      const raw = both ? (4 * (q0 - p0) + u8[at - 2 * across] - u8[at + across] + 4) >> 3 : (q0 - p0 + 1) >> 1;
      const delta = limit(raw, bound);
      u8[at - across] = clip8(p0 + delta);
      u8[at] = clip8(q0 - delta);
      if (isLuma && isFlatP) filterOuter(at - 2 * across, -across, p0, delta, both ? clipP : clipP >> 1, flatness);
      if (isLuma && isFlatQ) filterOuter(at + across, across, q0, -delta, both ? clipQ : clipQ >> 1, flatness);
    }
  }

  function filterRow(
    luma: number,
    chroma: number,
    stride: number,
    block: number,
    columns: number,
    isTop: boolean,
  ): void {
    const across = isTop ? stride : 1;
    const along = isTop ? 1 : stride;
    for (let x = 0; x < columns; x++, block++) {
      const q = u16[block];
      for (let segment = 0; segment < 2; segment++) {
        if (!((q >> ((isTop ? Block.TopShift : Block.LeftShift) + segment)) & 1)) continue;
        const p = u16[block - (isTop ? columns : 1)];
        if (luma) filterSegment(luma + 8 * x + 4 * segment * along, across, along, true, p, q);
        if (!chroma || !((p | q) & Block.Strong)) continue;
        const at = chroma + 4 * x + 2 * segment * along;
        filterSegment(at, across, along, false, p, q);
        filterSegment(at + (stride >> 1), across, along, false, p, q);
      }
    }
  }

  return {
    deblock(luma, chroma, stride, blocks, columns, rows) {
      for (let y = 0; y < rows; y++) {
        const lumaRow = luma && luma + 8 * y * stride;
        const chromaRow = chroma && chroma + 4 * y * stride;
        filterRow(lumaRow, chromaRow, stride, (blocks >> 1) + y * columns, columns, false);
        filterRow(lumaRow, chromaRow, stride, (blocks >> 1) + y * columns, columns, true);
      }
    },
  };
}
