import { floorLog2 } from '@x/presets/portable/math';
import {
  PLAN_CLASS,
  PLAN_HEIGHT_LOG2,
  PLAN_SCAN,
  PLAN_WIDTH_LOG2,
  RATE_BASE,
  RATE_BASE_EOB,
  RATE_EOB_EXTRA,
  RATE_RANGE,
  SCAN_POSITION_MASK,
} from '../portable/layout';
import { baseContext, lastContext, rangeContext, spreadLevel } from '../portable/syntax/level-contexts';
import { TokenWriter, type SymbolSink } from '../portable/syntax/symbols';
import { COEFF_BASE, COEFF_BASE_EOB, COEFF_BR, DC_SIGN, EOB_EXTRA } from '../syntax/tables/cdf-offsets';

/** The symbols of coefficient levels. `set` says which part of the distributions a transform block uses. */
export interface LevelKernels {
  /**
   * Records the levels of a transform block as tokens, and adapts the distributions. Returns where the tokens end, and
   * leaves there the sum of the levels' magnitudes. `sums` are as for `quantise`.
   */
  recordLevels(
    tokens: number,
    cdfs: number,
    sums: number,
    levels: number,
    eob: number,
    plan: number,
    set: number,
    dcContext: number,
  ): number;
  /** Fills a rate table. `rates` has the 16-bit rate of a symbol, by its chance in 2048. */
  priceLevels(table: number, cdfs: number, set: number, rates: number): void;
}

/** The levels of one transform block, as `recordLevels` is given them. */
interface Levels {
  sums: number;
  levels: number;
  eob: number;
  plan: number;
  set: number;
  dcContext: number;
}

/** The first row of the coeff_br table for a table set. The two largest sizes share theirs. */
const rangeRowOf = (set: number): number => 21 * (set < 8 ? set : set - 2);

function writeMagnitudes(
  sink: SymbolSink,
  { u16, i16, i32 }: BaseMachine,
  { sums, levels, eob, plan, set }: Levels,
): void {
  const field = (offset: number): number => i32[(plan + offset) >> 2];
  const scan = field(PLAN_SCAN) >> 2;
  const count = 1 << (Math.min(field(PLAN_WIDTH_LOG2), 5) + Math.min(field(PLAN_HEIGHT_LOG2), 5));
  for (let i = eob - 1; i >= 0; i--) {
    const entry = i32[scan + i];
    const at = (sums >> 1) + (entry & SCAN_POSITION_MASK);
    const sum = u16[at];
    const level = Math.abs(i16[(levels >> 1) + i]);
    u16[at] = 0;
    if (i === eob - 1) sink.symbol(COEFF_BASE_EOB, 4 * set + lastContext(i, count), 3, Math.min(level, 3) - 1);
    else sink.symbol(COEFF_BASE, 42 * set + baseContext(entry, sum), 4, Math.min(level, 3));
    if (level === 0) continue;
    for (let known = 3; known <= level && known < 15; known += 3)
      sink.symbol(COEFF_BR, rangeRowOf(set) + rangeContext(entry, sum), 4, Math.min(level - known, 3));
    spreadLevel(u16, at, level, field(PLAN_CLASS));
  }
}

/** Writes the signs and what large levels have left over. Returns the sum of the magnitudes. */
function writeSigns(sink: SymbolSink, { i16 }: BaseMachine, { levels, eob, dcContext }: Levels): number {
  let total = 0;
  // Signs are gathered behind a leading 1, to be written several at a time.
  let signs = 1;
  for (let i = 0; i < eob; i++) {
    const level = i16[(levels >> 1) + i];
    if (level === 0) continue;
    if (i === 0) sink.symbol(DC_SIGN, dcContext, 2, level >>> 31);
    else signs = 2 * signs + (level >>> 31);
    const magnitude = Math.abs(level);
    total += magnitude;
    if (magnitude < 15 && signs < 1 << 16) continue;
    sink.literal(signs, floorLog2(signs));
    signs = 1;
    if (magnitude < 15) continue;
    const bits = floorLog2(magnitude - 14);
    sink.literal(0, bits);
    sink.literal(magnitude - 14, bits + 1);
  }
  sink.literal(signs, floorLog2(signs));
  return total;
}

/** The part of coeffs() that follows the end of block. Returns the sum of the levels' magnitudes. */
export function writeLevels(sink: SymbolSink, machine: BaseMachine, levels: Levels): number {
  writeMagnitudes(sink, machine, levels);
  return writeSigns(sink, machine, levels);
}

/** The plain twins of kernels/levels.ts. */
export function levelKernels(machine: BaseMachine): LevelKernels {
  const { u16, i32 } = machine;
  return {
    recordLevels(tokens, cdfs, sums, levels, eob, plan, set, dcContext) {
      const writer = new TokenWriter(machine, cdfs);
      writer.end = tokens;
      const total = writeLevels(writer, machine, { sums, levels, eob, plan, set, dcContext });
      i32[writer.end >> 2] = total;
      return writer.end;
    },
    priceLevels(table, cdfs, set, rates) {
      const price = (dst: number, row: number, count: number): void => {
        for (let i = 0, at = (cdfs >> 1) + row; i < count; i++, at++)
          u16[((table + dst) >> 1) + i] = u16[(rates >> 1) + ((u16[at] - (i ? u16[at - 1] : 0)) >> 4)];
      };
      for (let i = 0; i < 42; i++) price(RATE_BASE + 8 * i, COEFF_BASE + 5 * (42 * set + i), 4);
      for (let i = 0; i < 4; i++) price(RATE_BASE_EOB + 8 * i + 2, COEFF_BASE_EOB + 4 * (4 * set + i), 3);
      for (let i = 0; i < 9; i++) price(RATE_EOB_EXTRA + 4 * i, EOB_EXTRA + 3 * (9 * set + i), 2);
      for (let i = 0; i < 21; i++) {
        price(RATE_RANGE + 32 * i + 6, COEFF_BR + 5 * (rangeRowOf(set) + i), 4);
        const row = ((table + RATE_RANGE) >> 1) + 16 * i;
        const more = u16[row + 6];
        for (let level = 6; level < 15; level++) u16[row + level] = u16[row + level - 3] + more;
        u16[row + 15] = 4 * more;
      }
    },
  };
}
