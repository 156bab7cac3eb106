import type { Heap } from '@x/core/kit';
import { clip8, limit } from '@x/presets/portable/math';
import { Macroblock, RECORD_BYTES } from '../portable/layout';
import { RV40_FLATNESS, RV40_HEAVY_CLIPS, RV40_LIGHT_CLIPS, RV40_STEP_SCALES } from '../syntax/tables';
import { RV40_ROUNDING_P, RV40_ROUNDING_Q } from '../syntax/tables';
import { field, rowPlanes } from './planes';

export interface Rv40FilterKernels {
  /**
   * Gives a row of `count` macroblocks their turns (format.md, 10.2). The records `above` and `below` are 0 where the
   * picture ends. Luma is smoothed if its outer samples differ by less than `evenness` times F.
   */
  filterRv40(
    luma: number,
    chroma: number,
    stride: number,
    count: number,
    records: number,
    above: number,
    below: number,
    evenness: number,
    work: number,
  ): void;
}

/** A segment, in the words of 10.3. */
interface Segment {
  /** The address of its first q0, and the steps away from P and to the next line. */
  at: number;
  across: number;
  along: number;
  qp: number;
  cP: number;
  cQ: number;
  /** 0 if it is soft. */
  evenness: number;
  /** The number of its first line. */
  line: number;
  isLuma: boolean;
}

function segmentFilter(u8: Uint8Array): (segment: Segment) => void {
  /** The size of the sum of a segment's differences between the samples at `a` and at `b`. */
  function slope(a: number, b: number, along: number): number {
    let sum = 0;
    for (let line = 0; line < 4 * along; line += along) sum += u8[a + line] - u8[b + line];
    return Math.abs(sum);
  }

  /** One side of the smoothing filter. `out` leads away from the edge. */
  function smoothSide(
    at: number,
    out: number,
    q0: number,
    q1: number,
    rounding: number,
    bound: number,
    isLuma: boolean,
  ): void {
    const [p0, p1, p2, p3] = [u8[at], u8[at + out], u8[at + 2 * out], u8[at + 3 * out]];
    const first = (u8[at] = p0 + limit(((25 * (p2 + q1) + 26 * (p1 + p0 + q0) + rounding) >> 7) - p0, bound));
    const second = (u8[at + out] = p1 + limit(((25 * (p3 + q0) + 26 * (p2 + p1 + first) + rounding) >> 7) - p1, bound));
    if (isLuma) u8[at + 2 * out] = (25 * first + 26 * (second + p3) + 51 * p2 + 64) >> 7;
  }

  /** One side of the gentle filter. */
  function moveSide(at: number, out: number, delta: number, innerBound: number, f: number): void {
    const [p0, p1, p2] = [u8[at], u8[at + out], u8[at + 2 * out]];
    u8[at] = clip8(p0 + delta);
    if (Math.abs(p1 - p2) <= f) u8[at + out] = clip8(p1 - limit((2 * p1 - p0 - p2 - delta) >> 1, innerBound));
  }

  return ({ at, across, along, qp, cP, cQ, evenness, line, isLuma }) => {
    const f = RV40_FLATNESS[qp];
    const flatP = slope(at - 2 * across, at - across, along) < 4 * f;
    const flatQ = slope(at + across, at, along) < 4 * f;
    if (!flatP && !flatQ) return;
    const both = flatP && flatQ;
    const m = ((cP + cQ) >> 1) + (both ? 3 : 2);
    const isEven = (inner: number, outer: number): boolean => slope(inner, outer, along) < evenness * f;
    const isSmooth =
      evenness > 0 && both && isEven(at - 2 * across, at - 3 * across) && isEven(at + across, at + 2 * across);
    const halving = both ? 0 : 1;
    for (let n = line; n < line + 4; n++, at += along) {
      const [p1, p0, q0, q1] = [u8[at - 2 * across], u8[at - across], u8[at], u8[at + across]];
      const step = RV40_STEP_SCALES[qp] * Math.abs(q0 - p0);
      if (step === 0 || step >= (isSmooth ? 256 : both ? 384 : 512)) continue;
      if (isSmooth) {
        smoothSide(at - across, -across, q0, q1, RV40_ROUNDING_P[n], step < 128 ? 255 : m, isLuma);
        smoothSide(at, across, p0, p1, RV40_ROUNDING_Q[n], step < 128 ? 255 : m, isLuma);
      } else {
        const delta = limit(both ? (4 * (q0 - p0) + p1 - q1 + 4) >> 3 : (q0 - p0 + 1) >> 1, m >> halving);
        moveSide(at - across, -across, delta, flatP ? cP >> halving : 0, f);
        moveSide(at, across, -delta, flatQ ? cQ >> halving : 0, f);
      }
    }
  };
}

export function rv40FilterKernels({ u8, i32 }: Heap): Rv40FilterKernels {
  const filterSegment = segmentFilter(u8);
  const isHeavy = (record: number): boolean => field(i32, record, 0, Macroblock.IsHeavy) !== 0;
  const has = (record: number, mask: Macroblock, bit: number): boolean =>
    ((field(i32, record, 0, mask) >> bit) & 1) !== 0;

  return {
    filterRv40(luma, chroma, stride, count, records, above, below, lumaEvenness) {
      for (const { at: plane, side, firstBit } of rowPlanes(luma, chroma, stride)) {
        const isLuma = side === 4;
        const bitOf = (i: number, j: number): number => firstBit + side * (j & (side - 1)) + (i & (side - 1));
        for (let column = 0; column < count; column++) {
          const record = records + column * RECORD_BYTES;
          const qp = field(i32, record, 0, Macroblock.Qp);
          const recordAt = (i: number, j: number): number => {
            const row = j < 0 ? above : j < side ? records : below;
            return row && (i >= 0 || column) ? row + (i < 0 ? column - 1 : column) * RECORD_BYTES : 0;
          };
          const clip = (owner: number, bit: number): number =>
            has(owner, Macroblock.Marked, bit) ? (isHeavy(owner) ? RV40_HEAVY_CLIPS : RV40_LIGHT_CLIPS)[qp] : 0;
          /** Filters the left or the top segment of block (i, j), if it exists and is as hard as asked. */
          const turn = (i: number, j: number, isLeft: boolean, isHard: boolean): void => {
            const [p, q] = [isLeft ? recordAt(i - 1, j) : recordAt(i, j - 1), recordAt(i, j)];
            if (!p || !q || isHard !== (p !== q && (isHeavy(p) || isHeavy(q)))) return;
            const [bitP, bitQ] = [isLeft ? bitOf(i - 1, j) : bitOf(i, j - 1), bitOf(i, j)];
            if (!has(q, Macroblock.Marked, bitQ) && !has(p, Macroblock.Busy, bitP)) return;
            filterSegment({
              at: plane + 4 * (j * stride + side * column + i),
              across: isLeft ? 1 : stride,
              along: isLeft ? stride : 1,
              qp,
              cP: clip(p, bitP),
              cQ: clip(q, bitQ),
              evenness: !isHard ? 0 : isLuma ? lumaEvenness : 3,
              line: (isLuma ? 4 : 8) * (isLeft ? j : i),
              isLuma,
            });
          };
          for (let j = 0; j < side; j++) {
            for (let i = 0; i < side; i++) {
              turn(i, j + 1, false, false);
              turn(i, j, true, false);
              if (j === 0) turn(i, j, false, true);
              if (i === 0) turn(i, j, true, true);
            }
          }
        }
      }
    },
  };
}
