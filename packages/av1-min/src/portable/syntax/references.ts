// read_ref_frames(), for the block that the tile has entered.
import * as cdf from '../../syntax/tables/cdf-offsets';
import { Block } from './block';
import {
  ALTREF_FRAME,
  ALTREF2_FRAME,
  BWDREF_FRAME,
  GOLDEN_FRAME,
  LAST_FRAME,
  LAST2_FRAME,
  LAST3_FRAME,
} from './constants';
import { SymbolSink } from './symbols';
import { Tile } from './tile';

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

function backward(reference: i32): i32 {
  return (BACKWARD >> reference) & 1;
}

function isCompound(block: Block | null): boolean {
  return block !== null && block.ref1 > 0;
}

function oneWay(block: Block): i32 {
  return block.ref1 > 0 && backward(block.ref0) === backward(block.ref1) ? 1 : 0;
}

function uses(block: Block | null, set: i32): i32 {
  return block ? ((set >> block.ref0) & 1) + ((set >> block.ref1) & 1) : 0;
}

function compoundContext({ above, left }: Tile): i32 {
  if (!above || !left) {
    const only = above ? above : left;
    return !only ? 1 : only.ref1 ? 3 : backward(only.ref0);
  }
  if (!above.ref1 && !left.ref1) return backward(above.ref0) ^ backward(left.ref0);
  if (above.ref1 && left.ref1) return 4;
  const single = above.ref1 ? left : above;
  return single.isInter ? 2 + backward(single.ref0) : 3;
}

function pairTypeContext({ above, left }: Tile): i32 {
  if (above && above.isInter && left && left.isInter) {
    const sameSide = backward(above.ref0) === backward(left.ref0) ? 1 : 0;
    const oneWays = oneWay(above) + oneWay(left);
    if (!above.ref1 && !left.ref1) return 1 + 2 * sameSide;
    if (!above.ref1 || !left.ref1) return oneWays ? 3 + sameSide : 1;
    return oneWays < 2 ? 2 * oneWays : (above.ref0 === BWDREF_FRAME) === (left.ref0 === BWDREF_FRAME) ? 4 : 3;
  }
  const pair = isCompound(above) ? above : isCompound(left) ? left : null;
  return !pair ? 2 : above && left ? 1 + 2 * oneWay(pair) : 4 * oneWay(pair);
}

/** Compares how often the neighbours use two sets of references. */
function countContext({ above, left }: Tile, first: i32, second: i32): i32 {
  const lead = uses(above, first) + uses(left, first) - uses(above, second) - uses(left, second);
  return lead < 0 ? 0 : lead === 0 ? 1 : 2;
}

// Trees of binary choices. Each node has a column of its table, and two sets of references that it tells apart.
// prettier-ignore
const SINGLE: readonly i32[] = [
  FORWARD, BACKWARD,
  BWDREF | ALTREF2, ALTREF,
  LAST | LAST2, LAST3 | GOLDEN,
  LAST, LAST2,
  LAST3, GOLDEN,
  BWDREF, ALTREF2,
];
const PAIR_FORWARD: readonly i32[] = [LAST | LAST2, LAST3 | GOLDEN, LAST, LAST2, LAST3, GOLDEN];
const PAIR_BACKWARD: readonly i32[] = [BWDREF | ALTREF2, ALTREF, BWDREF, ALTREF2];
const PAIR_ONE_WAY: readonly i32[] = [FORWARD, BACKWARD, LAST2, LAST3 | GOLDEN, LAST3, GOLDEN];

function descend(sink: SymbolSink, tile: Tile, table: i32, tree: readonly i32[], reference: i32): void {
  const nodes = tree.length >> 1;
  for (let i = 0; i < nodes; i++) {
    const first = tree[2 * i];
    const second = tree[2 * i + 1];
    if (!((first | second) & (1 << reference))) continue;
    sink.symbol(table, countContext(tile, first, second) * nodes + i, 2, (second >> reference) & 1);
  }
}

/** Writes a block's reference or pair of references. A pair of past frames begins with LAST_FRAME. */
export function writeReferences(sink: SymbolSink, tile: Tile, ref0: i32, ref1: i32): void {
  if (tile.tools.compound) sink.symbol(cdf.COMP_MODE, compoundContext(tile), 2, ref1 ? 1 : 0);
  if (!ref1) return descend(sink, tile, cdf.SINGLE_REF, SINGLE, ref0);
  sink.symbol(cdf.COMP_REF_TYPE, pairTypeContext(tile), 2, backward(ref1));
  if (!backward(ref1)) return descend(sink, tile, cdf.UNI_COMP_REF, PAIR_ONE_WAY, ref1);
  descend(sink, tile, cdf.COMP_REF, PAIR_FORWARD, ref0);
  descend(sink, tile, cdf.COMP_BWD_REF, PAIR_BACKWARD, ref1);
}
