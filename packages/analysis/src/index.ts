export { loadCosts } from './costs';
export { Lookahead, type LookaheadOptions } from './lookahead/lookahead';
export type { FrameOutline, FramePlan, PlannedReference } from './lookahead/plan';
export { MotionSearch, type MotionSearchOptions, type SearchBlock } from './motion-search';
export type { BlockCost, CostKernels } from './plain/costs';
export { psnr, QualityMeter, ssim, type Scores } from './quality';
export { RateControl, type RateControlOptions } from './rate-control';
export { ssimulacra2 } from './ssimulacra2';
