import type { Preset } from '@x/core';
import type { Effort, Switches } from '../portable/switches';
import { H_PRED, PAETH_PRED, V_PRED } from '../portable/syntax/constants';

/** Values of `intraModes`. The grain finds a photograph's directions, but text and drawings need the second set. */
export const ALL_MODES = (2 << PAETH_PRED) - 1;
const GRAPHIC_MODES = (1 << V_PRED) | (1 << H_PRED) | (1 << PAETH_PRED);

/** Above the log2 of any block's width. */
const NEVER_SPARSE = 7;

/** The least effort. */
export const LEAST: Effort = {
  intraModes: 0,
  grainSteps: 0,
  angleSearches: 0,
  filterIntra: false,
  intraTrials: 1,
  chromaTrials: 0,
  txTypes: 1,
  splitTxTypes: 1,
  txDepth: 0,
  txSplitBits: 0,
  palettes: true,
  copyCandidates: 8,
  interTrials: 1,
  settledBits: 0,
  residualBits: 12,
  foresight: false,
  roughPairs: false,
  sparseFromLog2: NEVER_SPARSE,
  stackTrials: 1,
  motionSteps: 1,
  pairSteps: 0,
  polish: false,
  filterSearch: false,
  motionModes: false,
};

const FAST: Switches = {
  estimate: LEAST,
  decide: { ...LEAST, intraModes: ALL_MODES, angleSearches: 1, intraTrials: 2, chromaTrials: 1 },
  references: 0,
  compound: true,
  minBlockLog2: 3,
  splitBits: 40,
  halvesMargin: 0,
  strips: false,
  deblockTrials: 0,
  deblockSpacing: 1,
  cdefTrials: 3,
  wienerRounds: 0,
};

const BALANCED: Switches = {
  estimate: { ...LEAST, grainSteps: 3 },
  decide: {
    ...LEAST,
    intraModes: ALL_MODES,
    angleSearches: 2,
    filterIntra: true,
    intraTrials: 4,
    chromaTrials: 2,
    txTypes: 5,
    splitTxTypes: 2,
    txDepth: 1,
  },
  references: 0,
  compound: true,
  minBlockLog2: 3,
  splitBits: 20,
  halvesMargin: 0.05,
  strips: false,
  deblockTrials: 0,
  deblockSpacing: 1,
  cdefTrials: 5,
  wienerRounds: 1,
};

const BEST: Switches = {
  estimate: { ...LEAST, intraModes: ALL_MODES, angleSearches: 1, intraTrials: 3, chromaTrials: 1 },
  decide: {
    ...LEAST,
    intraModes: ALL_MODES,
    angleSearches: 3,
    filterIntra: true,
    intraTrials: 8,
    chromaTrials: 4,
    txTypes: 7,
    splitTxTypes: 7,
    txDepth: 2,
  },
  references: 0,
  compound: true,
  minBlockLog2: 2,
  splitBits: 10,
  halvesMargin: 0.2,
  strips: true,
  deblockTrials: 4,
  deblockSpacing: 1,
  cdefTrials: 12,
  wienerRounds: 2,
};

/** The switches of a preset for key frames and lossless pictures. */
export function intraSwitches(preset: Preset): Switches {
  return { fast: FAST, balanced: BALANCED, best: BEST }[preset];
}

/** The switches of a preset for lossy pictures. Nothing is predicted from those, so they drop what gains least. */
export function pictureSwitches(preset: Preset): Switches {
  const byGrain = { intraModes: GRAPHIC_MODES, grainSteps: 2, angleSearches: 0 };
  if (preset === 'best') return BEST;
  if (preset === 'fast') return { ...FAST, decide: { ...FAST.decide, ...byGrain } };
  const decide = {
    ...BALANCED.decide,
    ...byGrain,
    filterIntra: false,
    intraTrials: 3,
    splitTxTypes: 1,
    txSplitBits: 60,
  };
  return { ...BALANCED, decide, splitBits: 50, halvesMargin: 0, cdefTrials: 3 };
}

/** Adapts switches to a lossless key frame, where chroma weighs as much as luma and small blocks pay. */
export function forLossless(switches: Switches): Switches {
  return { ...switches, estimate: { ...switches.estimate, chromaTrials: 1 }, minBlockLog2: 2, halvesMargin: 0 };
}

/** Adapts switches to errors that are weighted for the eye. Restoration, which is fitted to the plain error, loses there. */
export function forTheEye(switches: Switches, preset: Preset): Switches {
  const chromaTrials = preset === 'fast' ? 0 : 1;
  return { ...switches, estimate: { ...switches.estimate, chromaTrials }, wienerRounds: 0 };
}

/** Adapts a key frame's switches to text and drawings, where colour, sharp edges and repeats decide. */
export function forScreens(switches: Switches, preset: Preset): Switches {
  const { estimate, decide } = switches;
  const copyCandidates = { fast: 4, balanced: 16, best: 64 }[preset];
  const transforms = preset === 'fast' ? {} : { txTypes: 7, splitTxTypes: 7, txSplitBits: 0 };
  return {
    ...switches,
    splitBits: Math.min(switches.splitBits, 50),
    estimate: { ...estimate, copyCandidates, chromaTrials: preset === 'fast' ? 0 : 1 },
    decide: { ...decide, ...transforms, copyCandidates, residualBits: LEAST.residualBits },
  };
}
