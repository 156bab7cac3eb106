import { Context } from '../context';
import { Planes } from '../layout';
import { Reconstructor } from '../reconstructor';
import { Plan } from './plan';
import { RowParser } from './row-parser';

/** The two halves of decoding a row of superblocks. They meet only in the plan and the block map. */
export class DecoderCore {
  private readonly plan: Plan;
  private readonly parser: RowParser;
  private readonly reconstructor: Reconstructor;

  constructor(machine: Machine, directory: number, width: number, height: number) {
    const context = new Context(machine, directory, width, height);
    const plan = new Plan(context);
    this.plan = plan;
    this.parser = new RowParser(context, plan);
    this.reconstructor = new Reconstructor(context);
  }

  /** Returns the length of the row's plan in words, or minus a `Fault`. */
  parseRow(row: number, bytes: number): number {
    const fault = this.parser.parse(row, bytes);
    return fault ? -fault : this.plan.length;
  }

  reconstructRow(row: number, planLength: number, planes: Planes): void {
    this.plan.length = planLength;
    this.plan.run(this.reconstructor, planes);
    this.reconstructor.finishRow(row, planes);
  }
}
