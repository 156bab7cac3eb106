import { invalidData } from '@x/core';
import type { SnowRangeDecoder } from '@x/rangecoder';
import { COLOURS } from '../portable/states';
import { COLOUR, INTRA, LEVEL, MX, MY, REF, type CellGrid } from './cells';

/** What the block syntax of a frame depends on. */
export interface BlockSyntax {
  states: Uint8Array;
  grid: CellGrid;
  planeCount: number;
  referenceCount: number;
}

/** Reads the blocks of an inter frame into the grid. `onBlock` is told the first cell of each. */
export function readBlocks(
  coder: SnowRangeDecoder,
  syntax: BlockSyntax,
  onBlock?: (x: number, y: number) => void,
): void {
  const { grid, states } = syntax;
  const { depth } = grid;
  for (let y = 0; y < grid.rows; y += 1 << depth) {
    for (let x = 0; x < grid.columns; x += 1 << depth) {
      const root = grid.visit(x, y, 0);
      if (depth === 0 || coder.bit(states, grid.leafState())) {
        readBlock(coder, syntax, root, 0);
        grid.spread(root);
        onBlock?.(x, y);
        continue;
      }
      for (let i = 0; i < 4; i++) {
        readBlock(coder, syntax, grid.visit(x + (i & 1), y + (i >> 1), 1), 1);
        onBlock?.(x + (i & 1), y + (i >> 1));
      }
    }
  }
}

function readBlock(coder: SnowRangeDecoder, syntax: BlockSyntax, cell: number, level: number): void {
  const { grid, states, referenceCount } = syntax;
  const { cells } = grid;
  const intra = coder.bit(states, grid.intraState());
  const ref = intra || referenceCount === 1 ? 0 : coder.unsigned(states, grid.refContext());
  if (ref >= referenceCount) throw invalidData(`a block uses reference ${ref}, but there are only ${referenceCount}`);
  cells[cell + LEVEL] = level;
  cells[cell + INTRA] = intra;
  cells[cell + REF] = ref;
  for (let field = MX; field <= MY; field++) {
    cells[cell + field] = grid.predict(field, ref) + (intra ? 0 : coder.signed(states, grid.vectorContext(field, ref)));
  }
  for (let plane = 0; plane < syntax.planeCount; plane++) {
    const difference = intra ? coder.signed(states, COLOURS + 32 * plane) : 0;
    if (Math.abs(difference) > 255) throw invalidData(`a block's colour changes by ${difference}, outside -255..255`);
    cells[cell + COLOUR + plane] = (cells[grid.left + COLOUR + plane] + difference) & 255;
  }
}
