import type { InterPredictor } from '../reconstruct/inter';
import type { Picture } from '../reconstruct/picture';
import type { MotionContext } from '../syntax/mv-stack';

/** The look-ahead's vectors to one reference: x and y for each 16x16 block, in quarter samples. */
export interface Guide {
  /** How many frames back that reference is. */
  distance: number;
  vectors: Int16Array;
}

/** What the tiles of an inter frame share. */
export interface InterFrame extends MotionContext {
  predictor: InterPredictor;
  /** By name. */
  references: Picture[];
  /** The references that are searched. The first `essential` ones are never dropped. */
  singles: Uint8Array;
  essential: number;
  /** The pairs that are searched, one after another and the likeliest first. */
  pairs: Uint8Array;
  /** For the nearest past reference, and the nearest future one if there is one. */
  guides: Guide[];
}
