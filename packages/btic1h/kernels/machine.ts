// The `Machine` of src/portable in WebAssembly. Twin and contracts: src/plain/machine.ts.
import { BaseMachine } from '@x/presets/kernels/machine';
import { loadBlock, loadYuv, measure, packIndices, tryRecord } from './fit';
import { bestMatch, blendAhead, blockError } from './match';
import { findByte, nearest, setBigEndian } from './numbers';

@global
export class Machine extends BaseMachine {
  /** @inline */
  loadBlock(block: i32): void {
    loadBlock(block);
  }

  /** @inline */
  loadYuv(matrix: i32): void {
    loadYuv(matrix);
  }

  /** @inline */
  measure(guide: i32, grid: i32): i32 {
    return measure(guide, grid);
  }

  /** @inline */
  packIndices(indices: i32, grid: i32, end: i32): void {
    packIndices(indices, grid, end);
  }

  /** @inline */
  tryRecord(at: i32, space: i32): i32 {
    return tryRecord(at, space);
  }

  /** @inline */
  bestMatch(block: i32, corner: i32, across: i32, down: i32): i32 {
    return bestMatch(block, corner, across, down);
  }

  /** @inline */
  blendAhead(offset: i32, frames: i32, count: i32, limit: i32, target: i32): i32 {
    return blendAhead(offset, frames, count, limit, target);
  }

  /** @inline */
  blockError(a: i32, b: i32): i32 {
    return blockError(a, b);
  }

  /** @inline */
  findByte(list: i32, entry: i32): i32 {
    return findByte(list, entry);
  }

  /** @inline */
  nearest(value: f64): i32 {
    return nearest(value);
  }

  /** @inline */
  setBigEndian(at: i32, value: i32): void {
    setBigEndian(at, value);
  }
}
