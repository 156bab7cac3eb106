import type { Heap } from '@x/core/kit';
import { keyFrameCore, type FrameCore } from '../portable/core';
import { plainMachine, type PictureKernels } from './machine';

/** What kernels/picture.ts exports: the kernels, and the methods of the core that was opened last. */
export interface PictureModule extends PictureKernels, Pick<FrameCore, keyof FrameCore> {
  /** The address up to which the module keeps its own tables in the heap. */
  tablesEnd(): number;
  /** Opens a core from the `FrameSetup` at `record`. Its objects go to the arena. */
  openKeyFrame(arena: number, arenaBytes: number, record: number): void;
}

/** The plain module over a machine, and the function that gives it another core. */
export function plainModule(machine: Machine): [PictureModule, (core: FrameCore) => void] {
  let core: FrameCore;
  const module: PictureModule = {
    ...machine,
    tablesEnd: () => 0,
    openKeyFrame: (_arena, _bytes, record) => void (core = keyFrameCore(machine, record)),
    startTile: (...args) => core.startTile(...args),
    codeSuperblock: (...args) => core.codeSuperblock(...args),
    recordUseWiener: (used) => core.recordUseWiener(used),
    recordLiteral: (...args) => core.recordLiteral(...args),
    takeTokens: () => core.takeTokens(),
    codeTokens: (...args) => core.codeTokens(...args),
    finishTile: () => core.finishTile(),
    listCdefBlocks: (...args) => core.listCdefBlocks(...args),
  };
  return [module, (next) => void (core = next)];
}

/** The plain twin of kernels/picture.ts. */
export function plainPictureModule(heap: Heap): PictureModule {
  return plainModule(plainMachine(heap))[0];
}
