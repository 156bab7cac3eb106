import type { InterPredictor } from '../reconstruct/inter';
import type { Picture } from '../reconstruct/picture';
import type { MotionField } from '../syntax/motion-field';
import type { MotionContext } from '../syntax/mv-stack';

/** The look-ahead's vectors to one reference: x and y for each 16x16 block, in quarter samples. */
export interface Guide {
  /** How many frames back that reference is. */
  distance: number;
  vectors: Int16Array;
}

/** What an {@link InterFrame} is made from. */
export interface InterFrameOptions {
  predictor: InterPredictor;
  references: Picture[];
  distances: number[];
  field: MotionField | undefined;
  highPrecision: boolean;
  singles: number[];
  pairs: number[][];
  guides: Guide[];
}

/**
 * What the tiles of an inter frame share. It is a class with typed arrays because literals and plain arrays change their
 * shape from frame to frame, above all if they come from another thread, and each shape has the search compiled again.
 */
export class InterFrame implements MotionContext {
  readonly predictor: InterPredictor;
  /** By name. */
  readonly references: Picture[];
  readonly distances: Int32Array;
  readonly field: MotionField | undefined;
  readonly highPrecision: boolean;
  /** The references that are searched. The first `essential` ones are never dropped. */
  readonly singles: Uint8Array;
  readonly essential: number;
  /** The pairs that are searched, one after another and the likeliest first. */
  readonly pairs: Uint8Array;
  /** For the nearest past reference, and for the nearest future one or else the same. */
  readonly pastGuide: Guide;
  readonly futureGuide: Guide;

  constructor({ predictor, references, distances, field, highPrecision, singles, pairs, guides }: InterFrameOptions) {
    this.predictor = predictor;
    this.references = references;
    this.distances = Int32Array.from(distances);
    this.field = field;
    this.highPrecision = highPrecision;
    this.singles = Uint8Array.from(singles);
    this.essential = pairs.length > 0 ? 2 : 1;
    this.pairs = Uint8Array.from(pairs.flat());
    this.pastGuide = guides[0];
    this.futureGuide = guides[guides.length - 1];
  }
}
