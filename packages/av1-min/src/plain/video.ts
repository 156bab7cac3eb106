import type { Heap } from '@x/core/kit';
import { InterCore } from '../portable/inter-core';
import { Denoiser } from '../portable/search/inter/denoise';
import { plainMotionMachine } from './motion-machine';
import { plainModule, type PictureModule } from './picture';

/** What kernels/video.ts exports. */
export interface VideoModule extends PictureModule, Pick<InterCore, 'carryMotion' | 'saveMotion'> {
  /** As `openKeyFrame`, from an `InterSetup`. */
  openInterFrame(arena: number, arenaBytes: number, record: number): void;
  /** Runs a denoiser that is made from the `DenoiserSetup` at `record`. */
  denoise(arena: number, arenaBytes: number, record: number): void;
}

/** The plain twin of kernels/video.ts. */
export function plainVideoModule(heap: Heap): VideoModule {
  const machine = plainMotionMachine(heap);
  const [module, useCore] = plainModule(machine);
  let core: InterCore;
  return {
    ...module,
    openInterFrame: (_arena, _bytes, record) => useCore((core = new InterCore(machine, record)).frame),
    carryMotion: (...args) => core.carryMotion(...args),
    saveMotion: (saved) => core.saveMotion(saved),
    denoise: (_arena, _bytes, record) => new Denoiser(machine, record).run(),
  };
}
