import { Kind, Unit } from '../unit';
import { Group, NO_COST } from '../encoder-layout';

/** One way to code a unit. */
export class Choice extends Unit {
  /** Its bits plus its error over lambda. */
  cost: f64 = 0;
  /** Of a skip or merge unit. */
  candidate: i32 = 0;
  /** Each part's motion, as a cell. */
  readonly motions: Int32Array = new Int32Array(4 * 4);
  readonly modes: Int32Array = new Int32Array(4);
  /** A bit for each tile that has a residual. A unit of 8 counts as one tile. */
  tiles: i32 = 0;
  /** For each tile, a bit for each `Group` that is sent. */
  readonly masks: Int32Array = new Int32Array(16);
  /** 16 for each `Group` of each tile, in the order in which they are sent. */
  readonly levels: Int32Array;

  constructor(size: i32) {
    super();
    this.levels = new Int32Array(16 * Group.Count * Math.max((size * size) >> 8, 1));
    this.size = size;
  }
}

/** The best choice so far for a node, and one to try the next idea in. */
export class Contest {
  best: Choice;
  private trial: Choice;

  constructor(size: i32) {
    this.best = new Choice(size);
    this.trial = new Choice(size);
  }

  /** Forgets the node before. */
  start(x: i32, y: i32): void {
    this.best.x = x;
    this.best.y = y;
    this.best.cost = NO_COST;
    this.trial.x = x;
    this.trial.y = y;
  }

  /** A choice to fill in and then {@link enter}. */
  propose(kind: Kind, shape: i32): Choice {
    this.trial.kind = kind;
    this.trial.shape = shape;
    this.trial.tiles = 0;
    return this.trial;
  }

  /** Keeps the proposed choice if it is the cheapest so far. */
  enter(cost: f64): void {
    const trial = this.trial;
    if (cost >= this.best.cost) return;
    trial.cost = cost;
    this.trial = this.best;
    this.best = trial;
  }
}
