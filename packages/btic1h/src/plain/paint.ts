import type { Heap } from '@x/core/kit';
import { clip, mix, toRgb } from '../syntax/color-spaces';
import { cellOf, indexBits, readIndex, WEIGHTS } from '../syntax/grids';
import * as R from '../portable/record';

/** A picture is RGBA, `columns` blocks wide. */
export interface PaintKernels {
  /** `grids` is the `gridTable`, and `work` has `paintWorkBytes`. */
  setUpPaint(columns: number, blocks: number, grids: number, work: number): void;
  /** Paints the records from `start` to `end`, which cover the picture, over it. `space` points to `CHROMA_WEIGHTS`. */
  paint(start: number, end: number, picture: number, space: number): void;
  /** The second half of the `paint` kernel, for lists that `sortRecords` has made. The plain path needs no lists. */
  paintSorted?(lists: number, picture: number, space: number): void;
  /** Copies the red of one picture to the alpha of another. */
  mergeAlpha(from: number, to: number, bytes: number): void;
}

/** The most that the two lists of `sortRecords` take. */
export function listBytes(blocks: number): number {
  return 2 * 8 * blocks + 64;
}

/** The scratch memory of painting: a stash of pixels, and the lists. */
export function paintWorkBytes(blocks: number): number {
  return 64 * blocks + listBytes(blocks);
}

/** Fills `ends` with the red, green and blue of a record's first end colour, and then of its second. */
export function endColors({ u8, i8 }: Heap, at: number, space: Int16Array, ends: Int32Array): void {
  const wide = u8[at] === R.WIDE;
  const [y, u, v] = [u8[at + R.COLOR], u8[at + R.COLOR + 1], u8[at + R.COLOR + 2]];
  const down = wide ? i8[at + R.SPREAD] : u8[at + R.SPREAD] >> 1;
  const up = wide ? down : u8[at + R.SPREAD] - down;
  const [du, dv] = [i8[at + R.SPREAD + 1], i8[at + R.SPREAD + 2]];
  for (let channel = 0; channel < 3; channel++) {
    ends[channel] = toRgb(space, channel, y - down, u - du, v - dv);
    ends[3 + channel] = toRgb(space, channel, y + up, u + du, v + dv);
  }
}

/** The same for a planar record, whose ends are Y, U and V. */
export function planarEnds({ u8, i8 }: Heap, at: number, ends: Int32Array): void {
  for (let i = 0; i < 3; i++) {
    ends[i] = clip(u8[at + R.COLOR + i] - i8[at + R.SPREAD + i]);
    ends[3 + i] = clip(u8[at + R.COLOR + i] + i8[at + R.SPREAD + i]);
  }
}

/** The plain twins of kernels/paint.ts. */
export function plainPaint(heap: Heap): PaintKernels {
  const { u8, u32, i16, i32 } = heap;
  const ends = new Int32Array(6);
  let [columns, stash] = [0, 0];

  const weightAt = (end: number, grid: number, pixel: number): number =>
    WEIGHTS[indexBits(grid)][readIndex(u8, end, grid, cellOf(grid, pixel))];
  /** The index in `u32` of a block's first pixel. */
  const wordOf = (picture: number, block: number): number =>
    (picture >> 2) + 4 * (block + 3 * columns * Math.floor(block / columns));

  function paintBlock(at: number, word: number, space: Int16Array): void {
    const planar = u8[at] === R.PLANAR;
    if (planar) planarEnds(heap, at, ends);
    else endColors(heap, at, space, ends);
    for (let pixel = 0; pixel < 16; pixel++) {
      const weight = weightAt(at + R.LUMA_INDICES_END, u8[at + R.GRID], pixel);
      const a = mix(ends[0], ends[3], weight);
      const b = mix(ends[1], ends[4], planar ? weightAt(at + R.U_INDICES_END, u8[at + R.CHROMA_GRID], pixel) : weight);
      const c = mix(ends[2], ends[5], planar ? weightAt(at + R.V_INDICES_END, u8[at + R.CHROMA_GRID], pixel) : weight);
      const rgb = planar
        ? toRgb(space, 0, a, b, c) | (toRgb(space, 1, a, b, c) << 8) | (toRgb(space, 2, a, b, c) << 16)
        : a | (b << 8) | (c << 16);
      u32[word + 4 * columns * (pixel >> 2) + (pixel & 3)] = rgb | 0xff000000;
    }
  }

  function copyBlock(from: number, fromStride: number, to: number, toStride: number): void {
    for (let i = 0; i < 16; i++) u32[to + toStride * (i >> 2) + (i & 3)] = u32[from + fromStride * (i >> 2) + (i & 3)];
  }

  /** Calls `visit` for each block that is not simply kept. */
  function walk(start: number, end: number, visit: (at: number, block: number) => void): void {
    for (let at = start, block = 0; at < end; at += u8[at] === R.LITERAL ? R.LITERAL_BYTES : R.RECORD_BYTES) {
      const count = u8[at] === R.SKIP || u8[at] === R.TRANSLATE ? i32[(at >> 2) + R.COUNT_WORD] : 1;
      for (let i = 0; i < count && u8[at] !== R.SKIP; i++) visit(at, block + i);
      block += count;
    }
  }

  return {
    setUpPaint(blocksAcross, _blocks, _grids, work) {
      columns = blocksAcross;
      stash = work;
    },
    paint(start, end, picture, spaceAddress) {
      const space = i16.subarray(spaceAddress >> 1);
      // The picture is painted in place, so what translated skips take from it is put aside first.
      let [kept, restored] = [stash >> 2, stash >> 2];
      walk(start, end, (at, block) => {
        if (u8[at] !== R.TRANSLATE) return;
        const from = block + i32[(at >> 2) + R.DY_WORD] * columns + i32[(at >> 2) + R.DX_WORD];
        copyBlock(wordOf(picture, from), 4 * columns, kept, 4);
        kept += 16;
      });
      walk(start, end, (at, block) => {
        if (u8[at] <= R.PLANAR) return paintBlock(at, wordOf(picture, block), space);
        const isLiteral = u8[at] === R.LITERAL;
        copyBlock(isLiteral ? (at + R.RECORD_BYTES) >> 2 : restored, 4, wordOf(picture, block), 4 * columns);
        if (!isLiteral) restored += 16;
      });
    },
    mergeAlpha(from, to, bytes) {
      for (let i = 0; i < bytes; i += 4) u8[to + i + 3] = u8[from + i];
    },
  };
}
