import type { SnowRangeEncoder } from '@x/rangecoder';
import type { BlockSyntax } from './blocks';
import { COLOUR, INTRA, LEVEL, MX, MY, REF } from './cells';
import { COLOURS } from './contexts';

/** Writes what `readBlocks` reads. It fills in the fields that blocks inherit, as a decoder will. */
export function writeBlocks(coder: SnowRangeEncoder, syntax: BlockSyntax): void {
  const { grid, states } = syntax;
  const { depth } = grid;
  for (let y = 0; y < grid.rows; y += 1 << depth) {
    for (let x = 0; x < grid.columns; x += 1 << depth) {
      const root = grid.visit(x, y, 0);
      const leaf = 1 - grid.cells[root + LEVEL];
      if (depth > 0) coder.bit(states, grid.leafState(), leaf);
      if (leaf) {
        writeBlock(coder, syntax, root);
        grid.spread(root);
      } else {
        for (let i = 0; i < 4; i++) writeBlock(coder, syntax, grid.visit(x + (i & 1), y + (i >> 1), 1));
      }
    }
  }
}

function writeBlock(
  coder: SnowRangeEncoder,
  { grid, states, planeCount, referenceCount }: BlockSyntax,
  cell: number,
): void {
  const { cells } = grid;
  const intra = cells[cell + INTRA];
  coder.bit(states, grid.intraState(), intra);
  if (intra) cells[cell + REF] = 0;
  const ref = cells[cell + REF];
  if (!intra && referenceCount > 1) coder.unsigned(states, grid.refContext(), ref);
  for (let field = MX; field <= MY; field++) {
    const predicted = grid.predict(field, ref);
    if (intra) cells[cell + field] = predicted;
    else coder.signed(states, grid.vectorContext(field, ref), cells[cell + field] - predicted);
  }
  for (let plane = 0; plane < planeCount; plane++) {
    const predicted = cells[grid.left + COLOUR + plane];
    if (intra) coder.signed(states, COLOURS + 32 * plane, cells[cell + COLOUR + plane] - predicted);
    else cells[cell + COLOUR + plane] = predicted;
  }
}
