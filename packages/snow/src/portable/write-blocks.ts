import { COLOUR, columns, INTRA, left, LEVEL, MX, MY, openGrid, predict, REF, rows } from './cells';
import { spread, top, topLeft, topRight, visit } from './cells';
import { bitLength, magnitude, setShort, shortAt } from './plain-machine';
import { borrowCoder, returnCoder, writeBit, writeSigned, writeUnsigned } from './range-encoder';
import { COLOURS, INTRA_FLAGS, LEAF_FLAGS, REFS, VECTORS } from './states';

function writeBlock(states: i32, cell: i32, planeCount: i32, referenceCount: i32): void {
  const intra = shortAt(cell + INTRA);
  writeBit(states + INTRA_FLAGS + shortAt(left + INTRA) + shortAt(top + INTRA), intra);
  if (intra) setShort(cell + REF, 0);
  const ref = shortAt(cell + REF);
  if (!intra && referenceCount > 1) {
    writeUnsigned(states + REFS + 32 * (bitLength(shortAt(left + REF)) + bitLength(shortAt(top + REF))), ref);
  }
  for (let field = MX; field <= MY; field += 2) {
    const predicted = predict(field, ref);
    const context = bitLength(magnitude(shortAt(left + field) - shortAt(top + field))) + (ref ? 16 : 0);
    if (intra) setShort(cell + field, predicted);
    else writeSigned(states + VECTORS + 32 * context, shortAt(cell + field) - predicted);
  }
  for (let plane = 0, field = COLOUR; plane < planeCount; plane++, field += 2) {
    if (intra) writeSigned(states + COLOURS + 32 * plane, shortAt(cell + field) - shortAt(left + field));
    else setShort(cell + field, shortAt(left + field));
  }
}

/** Writes what the `readBlocks` kernel reads. It fills in the fields that blocks inherit, as a decoder will. */
export function writeBlocks(
  coder: i32,
  states: i32,
  cells: i32,
  rootColumns: i32,
  rootRows: i32,
  depth: i32,
  planeCount: i32,
  referenceCount: i32,
): void {
  borrowCoder(coder);
  openGrid(cells, rootColumns, rootRows, depth);
  for (let y = 0; y < rows; y += 1 << depth) {
    for (let x = 0; x < columns; x += 1 << depth) {
      const root = visit(x, y, 0);
      const level = shortAt(root + LEVEL);
      if (depth > 0) {
        const near = shortAt(left + LEVEL) + shortAt(top + LEVEL);
        writeBit(states + LEAF_FLAGS + 2 * near + shortAt(topLeft + LEVEL) + shortAt(topRight + LEVEL), 1 - level);
      }
      for (let i = 0; i <= 3 * level; i++) {
        writeBlock(states, visit(x + (i & 1), y + (i >> 1), level), planeCount, referenceCount);
      }
      if (level === 0) spread(root);
    }
  }
  returnCoder(coder);
}
