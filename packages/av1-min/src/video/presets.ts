import type { Preset } from '@x/core';
import { intraSwitches, LEAST } from '../presets';
import type { Switches } from '../switches';

/** What a preset consists of, for video. */
export interface VideoSwitches {
  key: Switches;
  /** For inter frames that others refer to, and for those that none does. */
  referenced: Switches;
  leaf: Switches;
  /** The most frames from one frame of the lowest layer to the next. */
  groupSize: number;
  /** How many references a frame searches. */
  references: number;
  /** How many frames on each side the denoiser averages into key frames and the lowest layer. */
  denoiseRadius: number;
  /** Whether vectors are predicted from the motion of the references. */
  temporalMvs: boolean;
}

/** The switches of each preset for video. */
export function videoSwitches(preset: Preset): VideoSwitches {
  const base = intraSwitches(preset);
  const inter: Switches = {
    ...base,
    estimate: { ...LEAST, stackTrials: 2, motionSteps: 2, pairSteps: 1 },
    decide: {
      ...base.decide,
      intraTrials: 2,
      angleSearches: 1,
      interTrials: 3,
      stackTrials: 4,
      motionSteps: 0,
      pairSteps: 0,
      filterSearch: true,
      motionModes: true,
      txTypes: 4,
      splitTxTypes: 1,
    },
    splitBits: 30,
  };
  return {
    key: base,
    referenced: inter,
    leaf: inter,
    groupSize: 16,
    references: 4,
    denoiseRadius: 3,
    temporalMvs: 1 > 0,
  };
}
