import type { Preset } from '@x/core';

/** How hard the encoder searches. A cost is bits plus error over lambda, for every 8 samples of a unit's side. */
export interface Effort {
  /** The most intra modes that are tried with their residual. */
  intraTrials: number;
  /** How many merge candidates are tried with their residual: 1 or 2. */
  mergeTrials: number;
  /** A bit for each partitioned shape that is tried. */
  shapes: number;
  /** The most quarter-sample steps in a vector's refinement. */
  refinementRounds: number;
  /** A skip unit that costs less is taken without any search. */
  settledCost: number;
  /** A unit without a residual that costs less is not split. */
  splitCost: number;
  /** A unit that costs less is not partitioned. */
  shapeCost: number;
  /** Intra is tried in P and B frames if its SATD is at most this many sixteenths of the best motion's. */
  intraMargin: number;
  /** A group is left out unless a coefficient is above this many sixteenths of a step. */
  groupThreshold: number;
  /** How many times one of the two vectors of a pair is refined against the other. */
  pairPasses: number;
  /** Like `splitCost`, for a unit with a residual. */
  codedSplitCost: number;
  hasTwoReferences: boolean;
}

/** What each preset stands for. */
export const EFFORTS: Record<Preset, Effort> = {
  fast: {
    intraTrials: 1,
    mergeTrials: 1,
    shapes: 0,
    refinementRounds: 1,
    settledCost: 40,
    splitCost: 60,
    shapeCost: 0,
    intraMargin: 16,
    groupThreshold: 11,
    pairPasses: 1,
    codedSplitCost: 30,
    hasTwoReferences: false,
  },
  balanced: {
    intraTrials: 2,
    mergeTrials: 1,
    shapes: 6,
    refinementRounds: 2,
    settledCost: 16,
    splitCost: 24,
    shapeCost: 30,
    intraMargin: 20,
    groupThreshold: 10,
    pairPasses: 2,
    codedSplitCost: 0,
    hasTwoReferences: true,
  },
  best: {
    intraTrials: 4,
    mergeTrials: 2,
    shapes: 254,
    refinementRounds: 4,
    settledCost: 8,
    splitCost: 10,
    shapeCost: 12,
    intraMargin: 26,
    groupThreshold: 9,
    pairPasses: 4,
    codedSplitCost: 0,
    hasTwoReferences: true,
  },
};

/** An effort as the words of `EncoderArea.Settings`. */
export function settingsOf(effort: Effort): Int32Array {
  return Int32Array.of(
    effort.intraTrials,
    effort.mergeTrials,
    effort.shapes,
    effort.refinementRounds,
    effort.settledCost,
    effort.splitCost,
    effort.shapeCost,
    effort.intraMargin,
    effort.groupThreshold,
    effort.pairPasses,
    effort.codedSplitCost,
  );
}
