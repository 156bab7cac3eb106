import { Fault } from './layout';
import { BandParser } from './syntax/band-parser';
import { BlockParser } from './syntax/block-parser';
import { CellGrid } from './syntax/cells';
import { undoLowBandPrediction } from './syntax/low-band';
import { Neighbourhood } from './syntax/neighbourhood';
import { RangeDecoder } from './syntax/range-decoder';

/** Reads what follows a packet's header. The range decoder rests in its `Register`s between calls. */
export class ParsingCore {
  private readonly machine: Machine;
  private readonly coder: RangeDecoder;
  private readonly grid: CellGrid;
  private readonly blocks: BlockParser;
  private readonly bands: BandParser;

  /** All but the size are addresses. */
  constructor(
    machine: Machine,
    width: i32,
    height: i32,
    cells: i32,
    registers: i32,
    transitions: i32,
    states: i32,
    sums: i32,
    marks: i32,
  ) {
    const coder = new RangeDecoder(machine, registers, transitions);
    const grid = new CellGrid(width, height, machine.shortsAt(cells));
    this.machine = machine;
    this.coder = coder;
    this.grid = grid;
    this.blocks = new BlockParser(machine, coder, grid, states);
    this.bands = new BandParser(machine, coder, new Neighbourhood(machine, sums, marks));
  }

  /** See {@link BlockParser.read}. */
  readBlocks(depth: i32, planeCount: i32, referenceCount: i32, log: i32): Fault {
    this.grid.setDepth(depth);
    this.coder.resume();
    const fault = this.blocks.read(planeCount, referenceCount, log);
    this.coder.suspend();
    return fault;
  }

  /** The value that the last fault in a block was about. */
  culprit(): i32 {
    return this.blocks.culprit;
  }

  /** See {@link BandParser.read}. */
  readBand(contexts: i32, list: i32, width: i32, height: i32, parents: i32, parentHeight: i32): Fault {
    this.coder.resume();
    const fault = this.bands.read(contexts, list, width, height, parents, parentHeight);
    this.coder.suspend();
    return fault;
  }

  undoLowBandPrediction(band: i32, stride: i32, width: i32, height: i32): void {
    undoLowBandPrediction(this.machine.i16, band >> 1, stride >> 1, width, height);
  }
}
