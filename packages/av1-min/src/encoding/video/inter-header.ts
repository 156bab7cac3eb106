import type { Switches } from '../../portable/switches';
import type { InterHeader } from '../../syntax/frame-header';
import type { Selection } from './slots';

/** The quantiser index below which eighths of a sample pay for their bits. */
const HIGH_PRECISION_BELOW = 64;

/** What the header of an inter frame adds. `slot` is where it is stored, if anywhere. */
export function interHeader(
  selection: Selection,
  { decide }: Switches,
  baseQIndex: number,
  slot: number | undefined,
  shown: boolean,
): InterHeader {
  return {
    shown,
    refreshSlots: slot === undefined ? 0 : 1 << slot,
    referenceSlots: selection.named.map((stored) => stored.slot),
    primaryReference: selection.primaryReference,
    highPrecisionMvs: baseQIndex < HIGH_PRECISION_BELOW,
    switchableFilter: decide.filterSearch,
    switchableMotionMode: decide.motionModes,
    compound: selection.pairs.length > 0,
    skipModeFrames: selection.skipModeFrames,
  };
}
