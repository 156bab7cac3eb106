import type { Switches } from '../../portable/switches';
import {
  ALTREF_FRAME,
  ALTREF2_FRAME,
  BWDREF_FRAME,
  GOLDEN_FRAME,
  LAST_FRAME,
  LAST2_FRAME,
  LAST3_FRAME,
} from '../../portable/syntax/constants';
import type { Reference } from './job';

const SLOTS = 8;
/** Order hints wrap, so a reference must stay well within half their range. */
const MAX_AGE = 96;

/** A frame in one of the decoder's slots. */
export interface Stored {
  reference: Reference;
  slot: number;
  /** Its layer in the hierarchy; -1 for a key frame. */
  layer: number;
}

/** The references of one frame. */
export interface Selection {
  /** By name, from LAST_FRAME on. */
  named: Stored[];
  /** The names that are searched, the likeliest first, and their pairs. */
  singles: number[];
  pairs: number[][];
  primaryReference: number;
  skipModeFrames: number[] | undefined;
}

const hintOf = (stored: Stored): number => stored.reference.orderHint;

/** Each past reference with each future one or, where there is no future, the last frame with each other one. */
function pairsOf(singles: number[], hasFuture: boolean): number[][] {
  const forward = singles.filter((name) => name < BWDREF_FRAME);
  const backward = singles.filter((name) => name >= BWDREF_FRAME);
  if (!hasFuture) return forward.slice(1).map((second) => [LAST_FRAME, second]);
  return forward.flatMap((first) => backward.map((second) => [first, second]));
}

/** Keeps track of the decoder's reference slots, and chooses what each frame refers to. */
export class Slots {
  private stored: Stored[] = [];

  /** The order hints of the frames in the slots. */
  get orderHints(): number[] {
    return this.stored.map(hintOf);
  }

  /** Starts over with a key frame. */
  reset(reference: Reference): void {
    this.stored = [{ reference, slot: 0, layer: -1 }];
  }

  /**
   * Names the references. None is from a deeper layer, so a frame never waits for a less important one,
   * and threads can work on several layers at once.
   */
  select(orderHint: number, layer: number, { references: count, compound }: Switches): Selection {
    const usable = this.stored.filter((each) => each.layer <= layer && orderHint - hintOf(each) <= MAX_AGE);
    const past = usable.filter((each) => hintOf(each) < orderHint).sort((a, b) => hintOf(b) - hintOf(a));
    const future = usable.filter((each) => hintOf(each) > orderHint).sort((a, b) => hintOf(a) - hintOf(b));
    const golden = past
      .slice(2)
      .reduce<Stored | undefined>((best, each) => (best && best.layer <= each.layer ? best : each), undefined);
    const wishes: [number, Stored | undefined][] = [
      [LAST_FRAME, past[0]],
      [BWDREF_FRAME, future[0]],
      [LAST2_FRAME, past[1]],
      [ALTREF_FRAME, future.slice(1).at(-1)],
      [GOLDEN_FRAME, golden],
      [ALTREF2_FRAME, future.slice(1, -1)[0]],
      [LAST3_FRAME, past.slice(2).find((each) => each !== golden)],
    ];
    const named = new Array<Stored>(7).fill(past[0]);
    const available = [];
    for (const [name, stored] of wishes) {
      if (!stored) continue;
      named[name - LAST_FRAME] = stored;
      available.push(name);
    }
    const singles = available.slice(0, count);
    const pairs = compound ? pairsOf(singles, future.length > 0) : [];
    return { named, singles, pairs, primaryReference: this.closest(named, layer), skipModeFrames: pairs[0] };
  }

  /** Stores a frame, in place of the past one that is least likely to be missed. Returns its slot. */
  store(reference: Reference, layer: number): number {
    const { stored } = this;
    let slot = stored.length;
    if (slot === SLOTS) {
      const past = stored.filter((each) => hintOf(each) < reference.orderHint).sort((a, b) => hintOf(b) - hintOf(a));
      const staleness = (each: Stored): number => (hintOf(past[0]) - hintOf(each)) * 2 ** Math.max(each.layer, 0);
      slot = past.reduce((worst, each) => (staleness(each) > staleness(worst) ? each : worst)).slot;
    }
    stored[slot] = { reference, slot, layer };
    return slot;
  }

  /** The reference whose statistics are most like those of a frame in `layer`. */
  private closest(named: Stored[], layer: number): number {
    const gaps = named.map((each) => Math.abs(each.layer - layer));
    return gaps.indexOf(Math.min(...gaps));
  }
}
