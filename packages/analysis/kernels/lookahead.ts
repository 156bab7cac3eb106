export { matchBlocks, matchBothWays } from '../src/portable/matching';
export { extend, measureIntra, shrink } from '../src/portable/thumbnail';
export { assumeFuture, propagate } from '../src/portable/propagation';
