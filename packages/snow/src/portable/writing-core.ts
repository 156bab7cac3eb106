import { LevelCosts } from './search/level-costs';
import { BandWriter } from './syntax/band-writer';
import { BlockWriter } from './syntax/block-writer';
import { CellGrid } from './syntax/cells';
import { takeLowBandDifferences } from './syntax/low-band';
import { RangeEncoder } from './syntax/range-encoder';

/** The addresses that a `WritingCore` works with. A directory lists them in this order. */
export const enum WritingArea {
  Cells,
  Registers,
  Transitions,
  States,
  /** The quantised bands, and their activities in the same layout. */
  Store,
  Activities,
  /** Four bytes for each entry of a band. */
  Runs,
}

/** Writes what follows a packet's header. The range encoder rests in its `Register`s between calls. */
export class WritingCore {
  private readonly machine: BaseMachine;
  private readonly coder: RangeEncoder;
  private readonly grid: CellGrid;
  private readonly costs: LevelCosts;
  private readonly blocks: BlockWriter;
  private readonly bands: BandWriter;

  constructor(machine: BaseMachine, width: i32, height: i32, directory: i32) {
    const areas = machine.wordsAt(directory);
    const coder = new RangeEncoder(machine, areas[WritingArea.Registers], areas[WritingArea.Transitions]);
    const grid = new CellGrid(width, height, machine.shortsAt(areas[WritingArea.Cells]));
    const costs = new LevelCosts(machine);
    const toActivity = areas[WritingArea.Activities] - areas[WritingArea.Store];
    this.machine = machine;
    this.coder = coder;
    this.grid = grid;
    this.costs = costs;
    this.blocks = new BlockWriter(coder, grid, areas[WritingArea.States]);
    this.bands = new BandWriter(machine, coder, costs, toActivity, areas[WritingArea.Runs]);
  }

  writeBlocks(depth: i32, planeCount: i32, referenceCount: i32): void {
    this.grid.setDepth(depth);
    this.coder.resume();
    this.blocks.write(planeCount, referenceCount);
    this.coder.suspend();
  }

  /** See {@link BandWriter.write}. */
  writeBand(contexts: i32, events: i32, count: i32, band: i32, stride: i32, width: i32, table: i32): void {
    this.coder.resume();
    this.bands.write(contexts, events, count, band, stride, width, table);
    this.coder.suspend();
  }

  finishPacket(): void {
    this.coder.resume();
    this.coder.finish();
    this.coder.suspend();
  }

  takeLowBandDifferences(band: i32, stride: i32, width: i32, height: i32): void {
    takeLowBandDifferences(this.machine.i16, band >> 1, stride >> 1, width, height);
  }

  /** See {@link LevelCosts.learn}. */
  learnLevels(table: i32, quietZeros: i32, rows: i32): void {
    this.costs.learn(table, quietZeros, rows);
  }
}
