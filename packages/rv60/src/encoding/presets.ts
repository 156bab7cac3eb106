import type { Preset } from '@x/core';

/** How hard the encoder searches. A cost is bits plus error over lambda, of a unit of 8; larger units get more. */
export interface Effort {
  /** The most intra modes that are tried with their residual. */
  intraTrials: number;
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
  /** A part with a shorter side than this keeps the source that was found for the square around it. */
  freeSourceSize: number;
  /** Whether P frames search the older anchor too. */
  hasTwoReferences: boolean;
  /** The look-ahead's `sparse`. */
  isLookaheadSparse: boolean;
}

/** What each preset stands for. */
export const EFFORTS: Record<Preset, Effort> = {
  fast: {
    intraTrials: 1,
    shapes: 0,
    refinementRounds: 1,
    settledCost: 50,
    splitCost: 400,
    shapeCost: 0,
    intraMargin: 20,
    groupThreshold: 12,
    pairPasses: 1,
    codedSplitCost: 32,
    freeSourceSize: 64,
    hasTwoReferences: false,
    isLookaheadSparse: true,
  },
  balanced: {
    intraTrials: 2,
    shapes: 0b110,
    refinementRounds: 2,
    settledCost: 12,
    splitCost: 60,
    shapeCost: 70,
    intraMargin: 20,
    groupThreshold: 12,
    pairPasses: 2,
    codedSplitCost: 10,
    freeSourceSize: 8,
    hasTwoReferences: false,
    isLookaheadSparse: false,
  },
  best: {
    intraTrials: 4,
    shapes: 0b11111110,
    refinementRounds: 4,
    settledCost: 10,
    splitCost: 20,
    shapeCost: 12,
    intraMargin: 26,
    groupThreshold: 9,
    pairPasses: 4,
    codedSplitCost: 0,
    freeSourceSize: 8,
    hasTwoReferences: true,
    isLookaheadSparse: false,
  },
};

/** An effort as the words of `EncoderArea.Settings`. */
export function settingsOf(effort: Effort): Int32Array {
  return Int32Array.of(
    effort.intraTrials,
    effort.shapes,
    effort.refinementRounds,
    effort.settledCost,
    effort.splitCost,
    effort.shapeCost,
    effort.intraMargin,
    effort.groupThreshold,
    effort.pairPasses,
    effort.codedSplitCost,
    effort.freeSourceSize,
  );
}
