// The `Machine` of src/portable in WebAssembly. Twin and contracts: src/plain/machine.ts.
import { BaseMachine } from '@x/presets/kernels/machine';
import { copyChroma, copyLuma, extendLines, findTears, mixChroma, mixLuma } from './blocks';
import { filterRv30 } from './filter-rv30';
import { filterRv40 } from './filter-rv40';
import { interpolateChroma, interpolateQuarters, interpolateThirds } from './interpolate';
import { predictBlock, predictSquare } from './intra';
import { addBlocks, spreadDcBlock } from './residual';

@global
export class Machine extends BaseMachine {
  /** @inline */
  copyChroma(to: i32, from: i32, stride: i32, height: i32): void {
    copyChroma(to, from, stride, height);
  }

  /** @inline */
  copyLuma(to: i32, from: i32, stride: i32, height: i32): void {
    copyLuma(to, from, stride, height);
  }

  /** @inline */
  extendLines(at: i32, stride: i32, width: i32, height: i32, border: i32): void {
    extendLines(at, stride, width, height, border);
  }

  /** @inline */
  findTears(stored: i32, above: i32): i32 {
    return findTears(stored, above);
  }

  /** @inline */
  mixChroma(to: i32, f: i32, g: i32, stride: i32, fWeight: i32, gWeight: i32): void {
    mixChroma(to, f, g, stride, fWeight, gWeight);
  }

  /** @inline */
  mixLuma(to: i32, f: i32, g: i32, stride: i32, fWeight: i32, gWeight: i32): void {
    mixLuma(to, f, g, stride, fWeight, gWeight);
  }

  /** @inline */
  filterRv30(luma: i32, chroma: i32, stride: i32, count: i32, records: i32, above: i32, work: i32): void {
    filterRv30(luma, chroma, stride, count, records, above, work);
  }

  /** @inline */
  filterRv40(
    luma: i32,
    chroma: i32,
    stride: i32,
    count: i32,
    records: i32,
    above: i32,
    below: i32,
    evenness: i32,
    work: i32,
  ): void {
    filterRv40(luma, chroma, stride, count, records, above, below, evenness, work);
  }

  /** @inline */
  interpolateChroma(to: i32, from: i32, stride: i32, height: i32, ex: i32, ey: i32, rounding: i32): void {
    interpolateChroma(to, from, stride, height, ex, ey, rounding);
  }

  /** @inline */
  interpolateQuarters(
    to: i32,
    from: i32,
    stride: i32,
    width: i32,
    height: i32,
    fractions: i32,
    taps: i32,
    firstPass: i32,
  ): void {
    interpolateQuarters(to, from, stride, width, height, fractions, taps, firstPass);
  }

  /** @inline */
  interpolateThirds(to: i32, from: i32, stride: i32, width: i32, height: i32, fractions: i32, taps: i32): void {
    interpolateThirds(to, from, stride, width, height, fractions, taps);
  }

  /** @inline */
  predictBlock(to: i32, stride: i32, mode: i32, sides: i32, taps: i32): void {
    predictBlock(to, stride, mode, sides, taps);
  }

  /** @inline */
  predictSquare(to: i32, stride: i32, size: i32, mode: i32): void {
    predictSquare(to, stride, size, mode);
  }

  /** @inline */
  addBlocks(luma: i32, chroma: i32, stride: i32, block: i32, pattern: i32): void {
    addBlocks(luma, chroma, stride, block, pattern);
  }

  /** @inline */
  spreadDcBlock(to: i32, stride: i32, dcBlock: i32, pattern: i32): void {
    spreadDcBlock(to, stride, dcBlock, pattern);
  }
}
