// What src/portable runs on when it is compiled into the kernels. src/portable/plain-machine.ts is the twin.
export * from '@x/presets/kernels/portable';
export { liftWindow, placeWindow, startErrors, windowError } from './encode/matching';
export { filterTiles } from './shared/lattice';
export { addResidual, extendRows } from './shared/output';
export { blendRow } from './shared/prediction';
export { writeSources } from './shared/sources';
