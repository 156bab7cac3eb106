// read_ref_frames(), for the block that the tile has entered.
import * as cdf from '../tables/cdf-offsets';
import type { Block } from './block';
import {
  ALTREF2_FRAME,
  ALTREF_FRAME,
  BWDREF_FRAME,
  GOLDEN_FRAME,
  LAST2_FRAME,
  LAST3_FRAME,
  LAST_FRAME,
} from './constants';
import type { SymbolSink } from './symbols';
import type { Tile } from './tile';

// Sets of references, as masks.
const LAST = 1 << LAST_FRAME;
const LAST2 = 1 << LAST2_FRAME;
const LAST3 = 1 << LAST3_FRAME;
const GOLDEN = 1 << GOLDEN_FRAME;
const BWDREF = 1 << BWDREF_FRAME;
const ALTREF2 = 1 << ALTREF2_FRAME;
const ALTREF = 1 << ALTREF_FRAME;
const FORWARD = LAST | LAST2 | LAST3 | GOLDEN;
const BACKWARD = BWDREF | ALTREF2 | ALTREF;

const backward = (reference: number): number => (BACKWARD >> reference) & 1;
const isCompound = (block: Block | undefined): boolean => block !== undefined && block.ref1 > 0;
const oneWay = (block: Block): number => (block.ref1 > 0 && backward(block.ref0) === backward(block.ref1) ? 1 : 0);

function uses(block: Block | undefined, set: number): number {
  return block ? ((set >> block.ref0) & 1) + ((set >> block.ref1) & 1) : 0;
}

function compoundContext({ above, left }: Tile): number {
  if (!above || !left) {
    const only = above ?? left;
    return !only ? 1 : only.ref1 ? 3 : backward(only.ref0);
  }
  if (!above.ref1 && !left.ref1) return backward(above.ref0) ^ backward(left.ref0);
  if (above.ref1 && left.ref1) return 4;
  const single = above.ref1 ? left : above;
  return single.isInter ? 2 + backward(single.ref0) : 3;
}

function pairTypeContext({ above, left }: Tile): number {
  if (above?.isInter && left?.isInter) {
    const sameSide = backward(above.ref0) === backward(left.ref0) ? 1 : 0;
    const oneWays = oneWay(above) + oneWay(left);
    if (!above.ref1 && !left.ref1) return 1 + 2 * sameSide;
    if (!above.ref1 || !left.ref1) return oneWays ? 3 + sameSide : 1;
    return oneWays < 2 ? 2 * oneWays : 3 + Number((above.ref0 === BWDREF_FRAME) === (left.ref0 === BWDREF_FRAME));
  }
  const pair = isCompound(above) ? above : isCompound(left) ? left : undefined;
  return !pair ? 2 : above && left ? 1 + 2 * oneWay(pair) : 4 * oneWay(pair);
}

/** Compares how often the neighbours use two sets of references. */
function countContext({ above, left }: Tile, first: number, second: number): number {
  const lead = uses(above, first) + uses(left, first) - uses(above, second) - uses(left, second);
  return lead < 0 ? 0 : lead === 0 ? 1 : 2;
}

/** A tree of binary choices. Each node has a column of the table, and tells two sets of references apart. */
interface Tree {
  table: number;
  nodes: [first: number, second: number][];
}

const SINGLE: Tree = {
  table: cdf.SINGLE_REF,
  nodes: [
    [FORWARD, BACKWARD],
    [BWDREF | ALTREF2, ALTREF],
    [LAST | LAST2, LAST3 | GOLDEN],
    [LAST, LAST2],
    [LAST3, GOLDEN],
    [BWDREF, ALTREF2],
  ],
};
const PAIR_FORWARD: Tree = {
  table: cdf.COMP_REF,
  nodes: [
    [LAST | LAST2, LAST3 | GOLDEN],
    [LAST, LAST2],
    [LAST3, GOLDEN],
  ],
};
const PAIR_BACKWARD: Tree = {
  table: cdf.COMP_BWD_REF,
  nodes: [
    [BWDREF | ALTREF2, ALTREF],
    [BWDREF, ALTREF2],
  ],
};
const PAIR_ONE_WAY: Tree = {
  table: cdf.UNI_COMP_REF,
  nodes: [
    [FORWARD, BACKWARD],
    [LAST2, LAST3 | GOLDEN],
    [LAST3, GOLDEN],
  ],
};

function descend(sink: SymbolSink, tile: Tile, { table, nodes }: Tree, reference: number): void {
  for (let i = 0; i < nodes.length; i++) {
    const first = nodes[i][0];
    const second = nodes[i][1];
    if (!((first | second) & (1 << reference))) continue;
    sink.symbol(table, countContext(tile, first, second) * nodes.length + i, 2, (second >> reference) & 1);
  }
}

/** Writes a block's reference or pair of references. A pair of past frames begins with LAST_FRAME. */
export function writeReferences(sink: SymbolSink, tile: Tile, ref0: number, ref1: number): void {
  if (tile.compound) sink.symbol(cdf.COMP_MODE, compoundContext(tile), 2, ref1 ? 1 : 0);
  if (!ref1) return descend(sink, tile, SINGLE, ref0);
  sink.symbol(cdf.COMP_REF_TYPE, pairTypeContext(tile), 2, backward(ref1));
  if (!backward(ref1)) return descend(sink, tile, PAIR_ONE_WAY, ref1);
  descend(sink, tile, PAIR_FORWARD, ref0);
  descend(sink, tile, PAIR_BACKWARD, ref1);
}
