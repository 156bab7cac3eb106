import { CellGrid, COLOUR, INTRA, LEVEL, MX, MY, REF } from './cells';
import { RangeEncoder } from './range-encoder';
import { COLOURS } from './states';

/** Writes what `BlockParser` reads. It fills in the fields that blocks inherit, as a decoder will. */
export class BlockWriter {
  private readonly coder: RangeEncoder;
  private readonly grid: CellGrid;
  /** The address of the range coder's states. */
  private readonly states: i32;

  constructor(coder: RangeEncoder, grid: CellGrid, states: i32) {
    this.coder = coder;
    this.grid = grid;
    this.states = states;
  }

  write(planeCount: i32, referenceCount: i32): void {
    const { grid } = this;
    const { depth } = grid;
    for (let y = 0; y < grid.rows; y += 1 << depth) {
      for (let x = 0; x < grid.columns; x += 1 << depth) {
        const root = grid.visit(x, y, 0);
        const level = grid.cells[root + LEVEL];
        if (depth > 0) this.coder.bit(this.states + grid.leafState(), 1 - level);
        for (let i = 0; i <= 3 * level; i++) {
          this.writeBlock(grid.visit(x + (i & 1), y + (i >> 1), level), planeCount, referenceCount);
        }
        if (level === 0) grid.spread(root);
      }
    }
  }

  private writeBlock(cell: i32, planeCount: i32, referenceCount: i32): void {
    const { grid, coder, states } = this;
    const { cells, left } = grid;
    const intra = cells[cell + INTRA];
    coder.bit(states + grid.intraState(), intra);
    if (intra) cells[cell + REF] = 0;
    const ref = cells[cell + REF];
    if (!intra && referenceCount > 1) coder.unsigned(states + grid.refContext(), ref);
    for (let field = MX; field <= MY; field++) {
      const predicted = grid.predict(field, ref);
      if (intra) cells[cell + field] = predicted;
      else coder.signed(states + grid.vectorContext(field, ref), cells[cell + field] - predicted);
    }
    for (let plane = 0, field = COLOUR; plane < planeCount; plane++, field++) {
      if (intra) coder.signed(states + COLOURS + 32 * plane, cells[cell + field] - cells[left + field]);
      else cells[cell + field] = cells[left + field];
    }
  }
}
