import type { Preset } from '@x/core';
import type { Effort, Switches } from '../../portable/switches';
import { ALL_MODES, intraSwitches, LEAST } from '../presets';

/** What a preset consists of, for video. */
export interface VideoSwitches {
  key: Switches;
  /** For the lowest layer of the hierarchy, for the other frames that are referred to, and for the rest. */
  base: Switches;
  middle: Switches;
  leaf: Switches;
  /** How many frames on each side the denoiser averages into key frames and the lowest layer. */
  denoiseRadius: number;
  /** Whether vectors are predicted from the motion of the references. */
  temporalMvs: boolean;
  /** Whether the look-ahead searches only one block in four. */
  sparseLookahead: boolean;
}

function fast(pixels: number): VideoSwitches {
  // Small pictures have too much detail in a block to be judged by part of it.
  const isLarge = pixels >= 200_000;
  const decide: Effort = { ...LEAST, chromaTrials: 1, settledBits: Infinity, residualBits: 80 };
  const key = {
    ...intraSwitches('fast'),
    decide: { ...decide, grainSteps: 1 },
    splitBits: isLarge ? 120 : 60,
    cdefTrials: 2,
  };
  const estimate = { ...LEAST, interTrials: 0, settledBits: 40, sparseFromLog2: isLarge ? 6 : LEAST.sparseFromLog2 };
  const middle = {
    ...key,
    estimate,
    decide,
    references: 2,
    minBlockLog2: isLarge ? 4 : 3,
    splitBits: isLarge ? 80 : 55,
    cdefTrials: 0,
  };
  const base = {
    ...middle,
    estimate: { ...estimate, settledBits: 20 },
    minBlockLog2: 3,
    splitBits: isLarge ? 90 : 40,
    cdefTrials: 2,
  };
  const leaf = { ...middle, minBlockLog2: isLarge ? 5 : 4 };
  return { key, base, middle, leaf, denoiseRadius: 0, temporalMvs: false, sparseLookahead: isLarge };
}

function balanced(pixels: number): VideoSwitches {
  const key = { ...intraSwitches('balanced'), deblockTrials: 2 };
  const estimate: Effort = {
    ...LEAST,
    stackTrials: 3,
    motionSteps: 2,
    pairSteps: 1,
    residualBits: 16,
    roughPairs: true,
  };
  const decide: Effort = {
    ...LEAST,
    grainSteps: 2,
    intraTrials: 3,
    chromaTrials: 1,
    txTypes: 6,
    txDepth: 1,
    interTrials: 4,
    foresight: true,
    stackTrials: 4,
    motionSteps: 0,
    polish: true,
    filterSearch: true,
    motionModes: true,
  };
  const base = { ...key, estimate, decide: { ...decide, intraModes: ALL_MODES }, references: 4, deblockSpacing: 3 };
  // A large picture has more blocks in which nothing happens, and more time to lose on them.
  const isLarge = pixels >= 500_000;
  const settledBits = isLarge ? 12 : 0;
  const middle = {
    ...base,
    estimate: { ...estimate, settledBits },
    decide: { ...decide, settledBits, stackTrials: 2 },
    references: isLarge ? 2 : 3,
    splitBits: 40,
    halvesMargin: 0,
    cdefTrials: 3,
    wienerRounds: 0,
  };
  const leaf = {
    ...middle,
    estimate: { ...middle.estimate, motionSteps: 1, pairSteps: 0 },
    decide: { ...middle.decide, polish: false, filterSearch: false, motionModes: false },
    references: 2,
    cdefTrials: 2,
  };
  return { key, base, middle, leaf, denoiseRadius: 3, temporalMvs: true, sparseLookahead: isLarge };
}

function best(): VideoSwitches {
  const key = intraSwitches('best');
  const estimate: Effort = {
    ...LEAST,
    grainSteps: 2,
    chromaTrials: 1,
    interTrials: 2,
    stackTrials: 3,
    motionSteps: 3,
    pairSteps: 2,
  };
  const decide: Effort = {
    ...key.decide,
    interTrials: 6,
    stackTrials: 4,
    pairSteps: 1,
    polish: true,
    filterSearch: true,
    motionModes: true,
    txTypes: 16,
    splitTxTypes: 10,
  };
  const base = { ...key, estimate, decide, references: 5, minBlockLog2: 3, splitBits: 20, halvesMargin: 0.12 };
  const middle = { ...base, references: 4 };
  return { key, base, middle, leaf: middle, denoiseRadius: 4, temporalMvs: true, sparseLookahead: false };
}

/** The switches of a preset for video with so many pixels a frame. */
export function videoSwitches(preset: Preset, pixels: number): VideoSwitches {
  return { fast, balanced, best }[preset](pixels);
}
