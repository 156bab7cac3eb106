import { Fault, Logged } from '../layout';
import { CELL, CellGrid, COLOUR, INTRA, LEVEL, MX, MY, REF } from './cells';
import { RangeDecoder, TOO_LONG } from './range-decoder';
import { COLOURS } from './states';

/** Reads the blocks of an inter frame into a grid. */
export class BlockParser {
  /** The value that a fault is about. */
  culprit: i32 = 0;
  private readonly machine: Machine;
  private readonly coder: RangeDecoder;
  private readonly grid: CellGrid;
  /** The address of the range coder's states. */
  private readonly states: i32;
  private planeCount: i32 = 0;
  private referenceCount: i32 = 0;

  constructor(machine: Machine, coder: RangeDecoder, grid: CellGrid, states: i32) {
    this.machine = machine;
    this.coder = coder;
    this.grid = grid;
    this.states = states;
  }

  /** Unless `log` is 0, it is the address for a count of blocks and then the `Logged` words of each. */
  read(planeCount: i32, referenceCount: i32, log: i32): Fault {
    const { grid } = this;
    const { depth } = grid;
    this.planeCount = planeCount;
    this.referenceCount = referenceCount;
    for (let y = 0; y < grid.rows; y += 1 << depth) {
      for (let x = 0; x < grid.columns; x += 1 << depth) {
        const root = grid.visit(x, y, 0);
        const level = depth === 0 || this.coder.flag(this.states + grid.leafState()) ? 0 : 1;
        for (let i = 0; i <= 3 * level; i++) {
          const fault = this.readBlock(level ? grid.visit(x + (i & 1), y + (i >> 1), 1) : root, level);
          if (fault) return fault;
          if (log) this.note(log >> 2, x + (i & 1), y + (i >> 1));
        }
        if (level === 0) grid.spread(root);
      }
    }
    return Fault.None;
  }

  /** @inline */
  private readBlock(cell: i32, level: i32): Fault {
    const { grid, coder, states } = this;
    const { cells } = grid;
    const isIntra = coder.flag(states + grid.intraState());
    const ref = isIntra || this.referenceCount === 1 ? 0 : coder.integer(states + grid.refContext(), false);
    if (ref < 0 || ref >= this.referenceCount) return this.blame(ref, Fault.NoSuchReference);
    cells[cell + LEVEL] = level;
    cells[cell + INTRA] = isIntra ? 1 : 0;
    cells[cell + REF] = ref;
    for (let field = MX; field <= MY; field++) {
      const difference = isIntra ? 0 : coder.integer(states + grid.vectorContext(field, ref), true);
      if (difference === TOO_LONG) return Fault.IntegerTooLong;
      cells[cell + field] = grid.predict(field, ref) + difference;
    }
    for (let field = COLOUR; field < CELL; field++) cells[cell + field] = cells[grid.left + field];
    for (let plane = 0; isIntra && plane < this.planeCount; plane++) {
      const difference = coder.integer(states + COLOURS + 32 * plane, true);
      if (difference < -255 || difference > 255) return this.blame(difference, Fault.ColourOutOfRange);
      cells[cell + COLOUR + plane] = (cells[cell + COLOUR + plane] + difference) & 255;
    }
    return Fault.None;
  }

  private blame(value: i32, fault: Fault): Fault {
    this.culprit = value;
    return value === TOO_LONG ? Fault.IntegerTooLong : fault;
  }

  private note(log: i32, x: i32, y: i32): void {
    const words = this.machine.i32;
    const entry = log + 1 + Logged.Count * words[log];
    words[log] += 1;
    words[entry + Logged.X] = x;
    words[entry + Logged.Y] = y;
    words[entry + Logged.Position] = this.coder.position;
    words[entry + Logged.Range] = this.coder.range;
  }
}
