import {
  ALTREF_FRAME,
  ALTREF2_FRAME,
  BWDREF_FRAME,
  GOLDEN_FRAME,
  LAST_FRAME,
  LAST2_FRAME,
} from '../../portable/syntax/constants';
import { MAX_FRAME_DISTANCE } from '../../portable/syntax/motion-field';
import type { Reference } from './job';

/** A reference's motion, and the arguments that `MotionField.carry` takes with it. */
export interface MotionSource {
  trajectories: Uint8Array;
  frames: number;
  sign: number;
}

/** The references whose motion makes a frame's motion field, in the order of section 7.9.1. */
export function motionSources(orderHint: number, references: Reference[]): MotionSource[] {
  const named = (name: number): Reference => references[name - LAST_FRAME];
  const sources: MotionSource[] = [];
  /** Returns whether the reference has motion, which a key frame has not. */
  const use = ({ data, orderHint: own }: Reference, sign: number): boolean => {
    if (!data?.motion) return false;
    const { trajectories } = data.motion;
    if (Math.abs(own - orderHint) <= MAX_FRAME_DISTANCE)
      sources.push({ trajectories, frames: (own - orderHint) * sign, sign });
    return true;
  };
  if (named(LAST_FRAME).data?.motion?.altOrderHint !== named(GOLDEN_FRAME).orderHint) use(named(LAST_FRAME), -1);
  let remaining = 2;
  for (const reference of [BWDREF_FRAME, ALTREF2_FRAME, ALTREF_FRAME].map(named)) {
    if (remaining > 0 && reference.orderHint > orderHint && use(reference, 1)) remaining--;
  }
  if (remaining > 0) use(named(LAST2_FRAME), -1);
  return sources;
}
