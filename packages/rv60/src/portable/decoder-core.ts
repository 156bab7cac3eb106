import { CodeTables, LevelBook } from '@x/presets/portable/realvideo/code-tables';
import { Context } from './context';
import { Planes } from './layout';
import { Reconstructor } from './reconstruct/reconstructor';
import { Plan } from './reconstruct/plan';
import { RowParser } from './syntax/row-parser';

/** The two halves of decoding a row of superblocks. They meet only in the plan and the block map. */
export class DecoderCore {
  private readonly context: Context;
  private readonly tables: CodeTables;
  private readonly plan: Plan;
  private readonly parser: RowParser;
  private readonly reconstructor: Reconstructor;

  constructor(machine: Machine, directory: i32, width: i32, height: i32) {
    const context = new Context(machine, directory, width, height);
    const plan = new Plan(context);
    this.context = context;
    this.tables = new CodeTables(machine);
    this.plan = plan;
    this.parser = new RowParser(context, plan);
    this.reconstructor = new Reconstructor(context);
  }

  /** See {@link CodeTables.build}. */
  buildTable(to: i32, lengths: i32, count: i32, book: LevelBook): void {
    this.tables.build(to, lengths, count, book);
  }

  /** Returns the length of the row's plan in words, or minus a `Fault`. */
  parseRow(row: i32, bytes: i32): i32 {
    const fault = this.parser.parse(row, bytes);
    return fault ? -fault : this.plan.length;
  }

  /** See {@link Plan.reach}. */
  planReach(): i32 {
    return this.plan.reach;
  }

  /** Carries out the plan that lies in the heap. Rows must come in order. */
  reconstructRow(row: i32, planLength: i32, planes: Planes): void {
    this.plan.length = planLength;
    this.reconstructor.prefetchRow(row, planes);
    this.plan.run(this.reconstructor, planes);
    this.reconstructor.finishRow(row, planes);
  }

  /** Copies lines of a picture to the address `to`, without gaps. */
  packLines(to: i32, from: i32, width: i32, lines: i32): void {
    this.context.machine.copyBlock(to, width, from, this.context.geometry.stride, width, lines);
  }
}
