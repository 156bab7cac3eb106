import type { Heap } from '@x/core/kit';
import { clip, mix, toRgb } from '../syntax/color-spaces';
import { CHANNELS, GUIDE_GREY, GUIDE_Y, GUIDES, MOMENTS, SUMS, THIRD, TRIAL_INDICES } from '../portable/scratch';
import { cellOf, indexBits, WEIGHTS, writeIndex } from '../syntax/grids';
import { CHROMA_GRID, GRID, PLANAR } from '../portable/record';
import { endColors, planarEnds } from './paint';

/** The kernels that fit coded blocks to one block of pixels. `portable/scratch.ts` says where they leave their results. */
export interface FitKernels {
  loadBlock(block: number): void;
  /** Adds the guides Y, U and V. `matrix` has three factors and an offset for each, as 16-bit 128ths. */
  loadYuv(matrix: number): void;
  /** Spreads a grid's weights over the range of a guide, leaves their `MOMENTS`, and returns that range. */
  measure(guide: number, grid: number): number;
  /** Adds a grid's indices, given for each pixel, to the zeros before `end`. */
  packIndices(indices: number, grid: number, end: number): void;
  /** Leaves each pixel's indices at a record's `TRIAL_INDICES`, and returns the squared error of the block that they paint. */
  tryRecord(at: number, space: number): number;
}

/** A product of two 16-bit fractions, rounded, as the SIMD instruction gives it. */
export const fraction = (a: number, b: number): number => (a * b + 0x4000) >> 15;

/** Gives every pixel the mean of its cell, by halves that round up. */
function cellMeans(values: Uint8Array, grid: number): void {
  for (let step = 1; step < 16; step *= 2) {
    for (let i = 0; i < 16 && grid & step; i++)
      if (i & step) values[i] = values[i - step] = (values[i] + values[i - step] + 1) >> 1;
  }
}

/** Replaces each distance from `start`, in the direction of `range`, by the nearest index. */
function quantise(values: Uint8Array, start: number, range: number, grid: number): void {
  const last = (1 << indexBits(grid)) - 1;
  const factor = Math.floor((last << 12) / (Math.abs(range) || 1));
  for (let i = 0; i < 16; i++) {
    values[i] = Math.min(last, fraction(Math.max(0, range < 0 ? start - values[i] : values[i] - start) << 3, factor));
  }
}

/** `layout` gives the scratch address and the stride once they are set up. */
export function plainFit(heap: Heap, layout: { scratch: number; stride: number }): FitKernels {
  const { u8, i16, i32 } = heap;
  const ends = new Int32Array(6);
  const factors = new Int16Array(3);
  const values = new Uint8Array(16);
  const samples = new Uint8Array(48);
  const channelAt = (channel: number): number => (layout.scratch + CHANNELS + 32 * channel) >> 1;
  const guideAt = (guide: number): number => layout.scratch + GUIDES + 16 * guide;

  function guideMeans(guide: number, grid: number): void {
    for (let i = 0; i < 16; i++) values[i] = u8[guideAt(guide) + i];
    cellMeans(values, grid);
  }

  function projectOnLine(grid: number): void {
    let length = 0;
    for (let c = 0; c < 3; c++) length += (ends[3 + c] - ends[c]) ** 2;
    for (let c = 0; c < 3; c++)
      factors[c] = Math.min(32767, Math.fround(((ends[3 + c] - ends[c]) << 15) / (length || 1)));
    for (let i = 0; i < 16; i++) {
      let place = 0;
      for (let c = 0; c < 3; c++) place += fraction((i16[channelAt(c) + i] - ends[c]) << 7, factors[c]);
      values[i] = clip(((place << 16) >> 16) + 64);
    }
    cellMeans(values, grid);
    quantise(values, 64, 128, grid);
  }

  function chooseIndices(at: number, space: number): void {
    const planar = u8[at] === PLANAR;
    if (planar) planarEnds(heap, at, ends);
    else endColors(heap, at, i16.subarray(space >> 1), ends);
    for (let c = 0; c < (planar ? 3 : 1); c++) {
      const grid = u8[at + (c ? CHROMA_GRID : GRID)];
      if (planar) guideMeans(GUIDE_Y + c, grid);
      if (planar) quantise(values, ends[c], ends[3 + c] - ends[c], grid);
      else projectOnLine(grid);
      u8.set(values, at + TRIAL_INDICES + 16 * c);
    }
  }

  return {
    packIndices(indices, grid, end) {
      for (let i = 0; i < 16; i++) if (!(i & grid)) writeIndex(u8, end, grid, cellOf(grid, i), u8[indices + i]);
    },
    loadBlock(block) {
      const sums = (layout.scratch + SUMS) >> 2;
      i32.fill(0, sums, sums + 5);
      for (let i = 0; i < 16; i++) {
        let all = 0;
        for (let c = 0; c < 3; c++) {
          const sample = u8[block + layout.stride * (i >> 2) + 4 * (i & 3) + c];
          i16[channelAt(c) + i] = u8[guideAt(c) + i] = sample;
          i32[sums + c] += sample;
          i32[sums + 3] += sample * sample;
          all += sample;
        }
        u8[guideAt(GUIDE_GREY) + i] = fraction(all, THIRD);
        i32[sums + 4] += all * all;
      }
    },
    loadYuv(matrix) {
      for (let component = 0, row = matrix >> 1; component < 3; component++, row += 4) {
        for (let i = 0; i < 16; i++) {
          let sum = i16[row + 3];
          for (let c = 0; c < 3; c++) sum += i16[row + c] * i16[channelAt(c) + i];
          u8[guideAt(GUIDE_Y + component) + i] = clip((sum & 0xffff) >> 7);
        }
      }
    },
    measure(guide, grid) {
      guideMeans(guide, grid);
      let [low, high] = [255, 0];
      for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
      quantise(values, low, high - low, grid);
      const moments = (layout.scratch + MOMENTS) >> 2;
      i32.fill(0, moments, moments + 5);
      for (let i = 0; i < 16; i++) {
        const weight = WEIGHTS[indexBits(grid)][values[i]];
        for (let c = 0; c < 3; c++) i32[moments + c] += weight * i16[channelAt(c) + i];
        i32[moments + 3] += weight;
        i32[moments + 4] += weight * weight;
      }
      return high - low;
    },
    tryRecord(at, spaceAddress) {
      const space = i16.subarray(spaceAddress >> 1);
      const planar = u8[at] === PLANAR;
      chooseIndices(at, spaceAddress);
      for (let c = 0; c < 3; c++) {
        const weights = WEIGHTS[indexBits(u8[at + (planar && c ? CHROMA_GRID : GRID)])];
        const indices = at + TRIAL_INDICES + (planar ? 16 * c : 0);
        for (let i = 0; i < 16; i++) samples[16 * c + i] = mix(ends[c], ends[3 + c], weights[u8[indices + i]]);
      }
      let error = 0;
      for (let c = 0; c < 3; c++) {
        for (let i = 0; i < 16; i++) {
          const sample = planar ? toRgb(space, c, samples[i], samples[16 + i], samples[32 + i]) : samples[16 * c + i];
          error += (sample - i16[channelAt(c) + i]) ** 2;
        }
      }
      return error;
    },
  };
}
