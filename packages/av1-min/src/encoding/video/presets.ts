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
  const decide: Effort = { ...LEAST, chromaTrials: 1, calmBits: Infinity, residualBits: 120 };
  const key = { ...intraSwitches('fast'), decide, minBlockLog2: 4, splitBits: 150, cdefTrials: 0 };
  const base = {
    ...key,
    estimate: { ...LEAST, interTrials: 0, calmBits: 50, sparseFromLog2: isLarge ? 6 : LEAST.sparseFromLog2 },
    references: 2,
    minBlockLog2: 4,
    splitBits: 100,
  };
  const middle = { ...base, minBlockLog2: 5 };
  return { key, base, middle, leaf: middle, denoiseRadius: 0, temporalMvs: false, sparseLookahead: isLarge };
}

function balanced(pixels: number): VideoSwitches {
  const key = intraSwitches('balanced');
  const estimate: Effort = { ...LEAST, stackTrials: 2, motionSteps: 2, pairSteps: 1, calmBits: 12, residualBits: 30 };
  const plain: Effort = { ...LEAST, chromaTrials: 1, interTrials: 3, stackTrials: 2, motionSteps: 0, calmBits: 12 };
  const decide: Effort = { ...plain, intraTrials: 2, polish: true, txTypes: 2 };
  const middle = {
    ...key,
    estimate: { ...estimate, stackTrials: 1 },
    decide,
    references: 2,
    splitBits: 60,
    halvesMargin: 0,
    deblockTrials: 0,
    cdefTrials: 3,
    wienerRounds: 0,
  };
  const base = {
    ...key,
    estimate,
    decide: {
      ...decide,
      intraModes: ALL_MODES,
      interTrials: 4,
      stackTrials: 3,
      txTypes: 4,
      txDepth: 1,
      filterSearch: true,
      motionModes: true,
    },
    references: 3,
    splitBits: 50,
  };
  const leaf = {
    ...middle,
    estimate: { ...estimate, stackTrials: 1, motionSteps: 1 },
    decide: { ...plain, interTrials: 2 },
    splitBits: 90,
    cdefTrials: 2,
  };
  return { key, base, middle, leaf, denoiseRadius: 3, temporalMvs: true, sparseLookahead: pixels >= 500_000 };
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
