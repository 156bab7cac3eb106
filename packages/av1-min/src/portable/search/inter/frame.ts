import { InterPredictor, MotionTables } from '../../reconstruct/inter';
import { Picture } from '../../reconstruct/picture';
import { readFlag, readInteger, readIntegers } from '../../record';
import { FrameSetup } from '../../setup';
import { MotionField } from '../../syntax/motion-field';
import { MotionContext } from '../../syntax/mv-sources';
import { BlockGrid } from '../../syntax/tile';

/** The look-ahead's vectors to one reference. */
export class Guide {
  /** How many frames back that reference is. */
  readonly distance: i32 = readInteger();
  /** The address of 16-bit x and y for each 16x16 block, in quarter samples. */
  readonly vectors: i32 = readInteger();
}

/** The record that the core of an inter frame is opened with. */
export class InterSetup {
  readonly frame: FrameSetup = new FrameSetup();
  readonly tables: MotionTables = new MotionTables();
  /** By name: the address of each reference, and how many frames back it is. */
  readonly references: Int32Array = readIntegers(8);
  readonly distances: Int32Array = readIntegers(8);
  readonly temporalMvs: boolean = readFlag();
  readonly highPrecision: boolean = readFlag();
  /** The references that are searched, and then their pairs, the likeliest first. Both end with `NO_FRAME`. */
  readonly singles: Int32Array = readIntegers(8);
  readonly pairs: Int32Array = readIntegers(2 * 12 + 1);
  /** For the nearest past reference, and for the nearest future one or else the same. */
  readonly pastGuide: Guide = new Guide();
  readonly futureGuide: Guide = new Guide();
}

/** What the parts of an inter frame's search share. */
export class InterFrame extends MotionContext {
  readonly predictor: InterPredictor;
  readonly setup: InterSetup;
  /** By name. */
  readonly references: Array<Picture> = new Array<Picture>(8);

  constructor(predictor: InterPredictor, grid: BlockGrid, setup: InterSetup) {
    super(setup.distances, setup.temporalMvs ? new MotionField(predictor.machine, grid) : null, setup.highPrecision);
    this.predictor = predictor;
    this.setup = setup;
    for (let name = 0; name < 8; name++)
      this.references[name] = new Picture(predictor.context.geometry, setup.references[name]);
  }
}
