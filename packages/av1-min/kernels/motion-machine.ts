// The `MotionMachine` of src/portable in WebAssembly. Twin and contracts: src/plain/motion-machine.ts.
import { denoiseApply, denoiseGather } from './denoise';
import { average, blendOverlap, combine, motionGradient, satdCells, warpBlock } from './inter';
import { walk } from './walk';
import { Machine } from './machine';

@global
export class MotionMachine extends Machine {
  /** @inline */
  average(dst: i32, a: i32, b: i32, width: i32, height: i32): void {
    average(dst, a, b, width, height);
  }

  /** @inline */
  satdCells(cells: i32, src: i32, stride: i32, pred: i32, other: i32, width: i32, height: i32): i32 {
    return satdCells(cells, src, stride, pred, other, width, height);
  }

  /** @inline */
  combine(dst: i32, a: i32, b: i32, width: i32, height: i32, maximum: i32): void {
    combine(dst, a, b, width, height, maximum);
  }

  /** @inline */
  blendOverlap(dst: i32, other: i32, width: i32, height: i32, mask: i32, downwards: i32): void {
    blendOverlap(dst, other, width, height, mask, downwards);
  }

  /** @inline */
  motionGradient(sums: i32, src: i32, stride: i32, pred: i32, moving: i32, width: i32, height: i32, span: i32): void {
    motionGradient(sums, src, stride, pred, moving, width, height, span);
  }

  /** @inline */
  warpBlock(
    dst: i32,
    src: i32,
    stride: i32,
    phaseX: i32,
    phaseY: i32,
    shear: i32,
    filters: i32,
    maximum: i32,
    work: i32,
  ): void {
    warpBlock(dst, src, stride, phaseX, phaseY, shear, filters, maximum, work);
  }

  /** @inline */
  walk(record: i32, guesses: i32, pace: i32): i32 {
    return walk(record, guesses, pace);
  }

  /** @inline */
  denoiseGather(sums: i32, src: i32, stride: i32, pred: i32, size: i32, weight: i32, falloff: i32): void {
    denoiseGather(sums, src, stride, pred, size, weight, falloff);
  }

  /** @inline */
  denoiseApply(dst: i32, src: i32, stride: i32, sums: i32, size: i32): void {
    denoiseApply(dst, src, stride, sums, size);
  }
}
