import type { Heap } from '@x/core/kit';
import { clip8, floorLog2 } from '@x/presets/portable/math';
import { IntraFlag } from '../portable/layout';
import { Mode } from '../portable/unit';
import { INVERSE_SLOPES, SLOPES } from '../syntax/tables';

/** Where A and L lie in the work area; C is just before each. The slopes come first, and SIMD scratch last. */
const ABOVE = 64;
const LEFT = 224;

/** The bytes that the intra kernels want as their `work` area. */
export function intraWorkArea(): Int16Array {
  const area = new Int16Array(800);
  area.set([...SLOPES, ...INVERSE_SLOPES]);
  return area;
}

/** Intra prediction (format.md, 6.2 to 6.5). */
export interface IntraKernels {
  /** Collects the neighbours of the block at `at` in `work`. */
  gatherNeighbours(work: number, at: number, stride: number, size: number, flags: number): void;
  /** Predicts from what was last gathered. The SIMD kernel may write on to the next multiple of 16 columns. */
  predictIntra(to: number, stride: number, work: number, size: number, mode: number, flags: number): void;
}

function ramp(from: number, towards: number, i: number): number {
  return (32 * from + i * (towards - from) + 16) >> 5;
}

/** The plain twins of kernels/intra.ts. */
export function intraKernels({ u8 }: Heap): IntraKernels {
  /** M, with index 0 at 32. */
  const line = new Uint8Array(97);

  function gatherSide(to: number, from: number, step: number, size: number, isThere: number, goesOn: number): void {
    const last = goesOn ? 2 * size - 1 : size - 1;
    for (let i = 0; i < 2 * size; i++) u8[to + i] = isThere ? u8[from + Math.min(i, last) * step] : 128;
  }

  function planar(to: number, stride: number, above: number, left: number, size: number): void {
    const shift = floorLog2(size) + 1;
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        const across = (size - 1 - x) * u8[left + y] + (x + 1) * u8[above + size];
        const down = (size - 1 - y) * u8[above + x] + (y + 1) * u8[left + size];
        u8[to + y * stride + x] = (across + down + size) >> shift;
      }
    }
  }

  function flat(to: number, stride: number, above: number, left: number, size: number, flags: number): void {
    // A lone side counts twice, which gives the same mean.
    const first = flags & IntraFlag.HasAbove ? above : left;
    const second = flags & IntraFlag.HasLeft ? left : above;
    let sum = size;
    for (let i = 0; i < size; i++) sum += u8[first + i] + u8[second + i];
    const mean = sum >> (floorLog2(size) + 1);
    for (let y = 0; y < size; y++) u8.fill(mean, to + y * stride, to + y * stride + size);
    if ((flags & IntraFlag.HasBoth) !== IntraFlag.HasBoth || !(flags & IntraFlag.IsLuma)) return;
    for (let i = 1; i < size; i++) {
      u8[to + i] = (u8[above + i] + 3 * mean + 2) >> 2;
      u8[to + i * stride] = (u8[left + i] + 3 * mean + 2) >> 2;
    }
    u8[to] = (u8[above] + u8[left] + 2 * mean + 2) >> 2;
  }

  function makeOutwardLine(main: number, size: number, length: number): void {
    for (let i = 0; i < length; i++) {
      const at = main + i;
      if (size === 32)
        line[32 + i] = i < 32 ? ramp(u8[main], u8[main + 32], i) : ramp(u8[main + 31], u8[main + 63], i - 32);
      else line[32 + i] = i === 0 || i === length - 1 ? u8[at] : (u8[at - 1] + 2 * u8[at] + u8[at + 1] + 2) >> 2;
    }
  }

  function makeInwardLine(main: number, other: number, size: number, reach: number, inverseSlope: number): void {
    const corner = u8[main - 1];
    for (let i = 0; i < size; i++) line[32 + i] = size === 32 ? ramp(corner, u8[main + 31], i) : u8[main + i];
    line[31] = corner;
    for (let k = 1; k < reach; k++) {
      const i = ((k * inverseSlope + 128) >> 8) - 1;
      line[31 - k] = size === 32 ? ramp(corner, u8[other + 31], i) : u8[other + i];
    }
  }

  function directional(to: number, stride: number, work: number, size: number, mode: number, flags: number): void {
    const isVertical = mode >= Mode.FirstFromAbove;
    const distance = isVertical ? mode - Mode.Vertical : Mode.Horizontal - mode;
    const main = work + (isVertical ? ABOVE : LEFT);
    const other = work + (isVertical ? LEFT : ABOVE);
    const slope = SLOPES[Math.abs(distance)];
    const reach = (size * slope + 31) >> 5;
    if (distance >= 0) makeOutwardLine(main, size, size + reach);
    else makeInwardLine(main, other, size, reach, INVERSE_SLOPES[-distance]);
    const stepU = isVertical ? 1 : stride;
    for (let v = 0; v < size; v++, to += isVertical ? stride : 1) {
      const t = (v + 1) * (distance < 0 ? -slope : slope);
      for (let u = 0, k = 32 + (t >> 5); u < size; u++, k++) u8[to + u * stepU] = ramp(line[k], line[k + 1], t & 31);
      if (distance === 0 && flags & IntraFlag.IsLuma) u8[to] = clip8(u8[to] + ((u8[other + v] - u8[main - 1]) >> 1));
    }
  }

  return {
    gatherNeighbours(work, at, stride, size, flags) {
      gatherSide(work + ABOVE, at - stride, 1, size, flags & IntraFlag.HasAbove, flags & IntraFlag.HasAboveRight);
      gatherSide(work + LEFT, at - 1, stride, size, flags & IntraFlag.HasLeft, flags & IntraFlag.HasBelowLeft);
      const hasCorner = (flags & IntraFlag.HasBoth) === IntraFlag.HasBoth;
      u8[work + ABOVE - 1] = u8[work + LEFT - 1] = hasCorner ? u8[at - stride - 1] : 128;
    },

    predictIntra(to, stride, work, size, mode, flags) {
      if (mode === Mode.Planar) planar(to, stride, work + ABOVE, work + LEFT, size);
      else if (mode === Mode.Dc) flat(to, stride, work + ABOVE, work + LEFT, size, flags);
      else directional(to, stride, work, size, mode, flags);
    },
  };
}
