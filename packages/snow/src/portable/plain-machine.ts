// What this folder runs on when it runs as TypeScript. kernels/machine.ts is the same for AssemblyScript.
import { boundKernels } from '@x/presets/portable';
import type { LatticeKernels } from '../plain/lattice';
import type { MatchingKernels } from '../plain/matching';
import type { PredictionKernels } from '../plain/prediction';
import type { SourceKernels } from '../plain/sources';

export * from '@x/presets/portable';

type Kernels = LatticeKernels & MatchingKernels & PredictionKernels & SourceKernels;

const kernels = boundKernels<Kernels>;

export const startErrors: Kernels['startErrors'] = (...args) => kernels().startErrors(...args);
export const liftWindow: Kernels['liftWindow'] = (...args) => kernels().liftWindow(...args);
export const windowError: Kernels['windowError'] = (...args) => kernels().windowError(...args);
export const placeWindow: Kernels['placeWindow'] = (...args) => kernels().placeWindow(...args);
export const writeSources: Kernels['writeSources'] = (...args) => kernels().writeSources(...args);
export const filterTiles: Kernels['filterTiles'] = (...args) => kernels().filterTiles(...args);
export const blendRow: Kernels['blendRow'] = (...args) => kernels().blendRow(...args);
export const addResidual: Kernels['addResidual'] = (...args) => kernels().addResidual(...args);
export const extendRows: Kernels['extendRows'] = (...args) => kernels().extendRows(...args);
