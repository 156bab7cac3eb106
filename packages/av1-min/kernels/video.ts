// The module for video: all of src/portable, and its kernels. Twin: src/plain/video.ts.
import { useArena } from '@x/presets/kernels/runtime';
import { InterCore } from '../src/portable/inter-core';
import { Denoiser } from '../src/portable/search/inter/denoise';
import { useCore } from './core';
import { MotionMachine } from './motion-machine';

export * from './picture';
// For the test that holds them equal to their twins.
export { denoiseApply, denoiseGather } from './denoise';
export { average, blendOverlap, combine, motionGradient, satdCells, warpBlock } from './inter';
export { walk } from './walk';

let core = changetype<InterCore>(0);

export function openInterFrame(arena: usize, arenaBytes: usize, record: i32): void {
  useArena(arena, arenaBytes);
  core = new InterCore(new MotionMachine(), record);
  useCore(core.frame);
}

export function carryMotion(saved: i32, frames: i32, sign: i32): void {
  core.carryMotion(saved, frames, sign);
}

export function saveMotion(saved: i32): i32 {
  return core.saveMotion(saved);
}

export function denoise(arena: usize, arenaBytes: usize, record: i32): void {
  useArena(arena, arenaBytes);
  new Denoiser(new MotionMachine(), record).run();
}
