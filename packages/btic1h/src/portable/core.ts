import { Plane } from './plane';
import { BandSearch } from './search/band-search';
import { StreamWriter } from './syntax/stream-writer';

/** What the encoder does once a block. A `plane` is 0 for colour and 1 for alpha. */
export class EncoderCore {
  private readonly machine: Machine;
  private readonly planes: Array<Plane> = new Array<Plane>(2);
  private readonly searches: Array<BandSearch> = new Array<BandSearch>(2);
  private readonly writers: Array<StreamWriter> = new Array<StreamWriter>(2);

  /** `color` and `alpha` are the addresses of each plane's integers, in the order of `Setting`. */
  constructor(machine: Machine, color: i32, alpha: i32, margin: f64) {
    this.machine = machine;
    for (let i = 0; i < 2; i++) {
      const plane = new Plane(machine, machine.wordsAt(i ? alpha : color), margin);
      this.planes[i] = plane;
      this.searches[i] = new BandSearch(plane);
      this.writers[i] = new StreamWriter(plane);
    }
  }

  /** Adds a `BlockType`. `update` has a bit for each variable. */
  addType(
    plane: i32,
    method: i32,
    grid: i32,
    chromaGrid: i32,
    indexBits: i32,
    chromaBits: i32,
    command: i32,
    update: i32,
    runCommand: i32,
    isBySubMode: boolean,
  ): void {
    const type = this.planes[plane].addType();
    type.method = method;
    type.grid = grid;
    type.chromaGrid = chromaGrid;
    type.indexBits = indexBits;
    type.chromaBits = chromaBits;
    type.command = command;
    for (let x = 0; x < 7; x++) if ((update >> x) & 1) type.update[type.updateCount++] = x;
    type.runCommand = runCommand;
    type.isBySubMode = isBySubMode;
  }

  /** `variables` is the address of the seven steps, which the seven initial values follow. */
  startFrame(plane: i32, maySkip: boolean, horizon: i32, lambda: f64, variables: i32): void {
    const target = this.planes[plane];
    const words = this.machine.i32;
    target.maySkip = maySkip;
    target.horizon = horizon;
    target.lambda = lambda;
    for (let x = 0; x < 7; x++) {
      target.steps[x] = words[(variables >> 2) + x];
      target.inverseSteps[x] = 1 / target.steps[x];
      target.initialValues[x] = words[(variables >> 2) + 7 + x];
    }
  }

  searchBand(plane: i32, uses: i32, top: i32, bottom: i32, start: i32): i32 {
    return this.searches[plane].search(uses, top, bottom, start);
  }

  writeStream(plane: i32, start: i32, end: i32, out: i32, room: i32, shadow: i32): i32 {
    return this.writers[plane].write(start, end, out, room, shadow);
  }
}
