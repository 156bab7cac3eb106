import { FrameCore, residualCoderOf } from './core';
import { InterPredictor } from './reconstruct/inter';
import { readFrom } from './record';
import { InterFrame, InterSetup } from './search/inter/frame';
import { InterSearch } from './search/inter/search';
import { MotionContext } from './syntax/mv-sources';
import { BlockGrid } from './syntax/tile';

/** The once-a-block work of an inter frame. */
export class InterCore {
  readonly frame: FrameCore;
  private readonly grid: BlockGrid;
  private readonly motion: MotionContext;

  /** Takes the address of an `InterSetup`. */
  constructor(machine: MotionMachine, record: i32) {
    readFrom(machine.realsAt(record));
    const setup = new InterSetup();
    const coder = residualCoderOf(machine, setup.frame);
    const predictor = new InterPredictor(coder.context, machine, setup.tables);
    const inter = new InterFrame(predictor, coder.tile.grid, setup);
    this.frame = new FrameCore(coder, new InterSearch(coder, inter, setup.frame.switches), setup.frame);
    this.grid = coder.tile.grid;
    this.motion = inter;
  }

  /** See {@link MotionField.carry}. */
  carryMotion(saved: i32, frames: i32, sign: i32): void {
    const { field } = this.motion;
    if (field) field.carry(saved, frames, sign);
  }

  /** See {@link MotionField.save}. */
  saveMotion(saved: i32): i32 {
    const { field, distances } = this.motion;
    return field ? field.save(saved, this.grid, distances) : 0;
  }
}
