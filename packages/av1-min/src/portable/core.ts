import * as cdf from '../syntax/tables/cdf-offsets';
import { Context } from './context';
import { listCdefBlocks } from './reconstruct/filter-maps';
import { readFrom } from './record';
import { BlockSearch } from './search/block-search';
import { CopySearch } from './search/copy';
import { IntraSearch } from './search/intra';
import { measureMasking } from './search/masking';
import { ResidualCoder } from './search/residual-coder';
import { FrameSetup } from './setup';
import { ArithmeticCoder } from './syntax/arithmetic-coder';
import { Tile } from './syntax/tile';
import { TileCoder } from './tile-coder';

/** The once-a-block work of one frame. */
export class FrameCore {
  private readonly coder: ResidualCoder;
  private readonly tiles: TileCoder;
  private readonly arithmetic: ArithmeticCoder;

  constructor(coder: ResidualCoder, search: BlockSearch, setup: FrameSetup) {
    const tiles = new TileCoder(coder, search, setup);
    tiles.recorder.end = setup.places.tokens;
    this.coder = coder;
    this.tiles = tiles;
    this.arithmetic = new ArithmeticCoder(coder.machine, setup.places);
  }

  /** See {@link TileCoder.startTile}. */
  startTile(top: i32, left: i32, bottom: i32, right: i32): void {
    this.tiles.startTile(top, left, bottom, right);
  }

  /** See {@link TileCoder.codeSuperblock}. */
  codeSuperblock(row: i32, column: i32, qIndex: i32, lambda: f64): void {
    this.tiles.codeSuperblock(row, column, qIndex, lambda);
  }

  /** Records use_wiener. */
  recordUseWiener(used: boolean): void {
    this.tiles.recorder.symbol(cdf.USE_WIENER, 0, 2, used ? 1 : 0);
  }

  recordLiteral(value: i32, bits: i32): void {
    this.tiles.recorder.literal(value, bits);
  }

  /** Returns how many tokens have been recorded. The next ones will overwrite them. */
  takeTokens(): i32 {
    const { recorder } = this.tiles;
    const { tokens } = this.coder.context.places;
    const count = (recorder.end - tokens) >> 2;
    recorder.end = tokens;
    return count;
  }

  /** See {@link ArithmeticCoder.code}. */
  codeTokens(count: i32, cdefIndex: i32, cdefBits: i32): i32 {
    return this.arithmetic.code(count, cdefIndex, cdefBits);
  }

  /** See {@link ArithmeticCoder.finish}. */
  finishTile(): i32 {
    return this.arithmetic.finish();
  }

  /** See {@link listCdefBlocks}. */
  listCdefBlocks(top: i32, left: i32, color: i32, address: i32): i32 {
    return listCdefBlocks(this.coder.machine, this.coder.tile.grid, top, left, color, address);
  }
}

export function residualCoderOf(machine: Machine, setup: FrameSetup): ResidualCoder {
  const { shape, places, tools } = setup;
  return new ResidualCoder(new Context(machine, shape, places), new Tile(shape, tools), setup);
}

/** The core of a key frame, whose `FrameSetup` is at an address. */
export function keyFrameCore(machine: Machine, record: i32): FrameCore {
  readFrom(machine.realsAt(record));
  const setup = new FrameSetup();
  const coder = residualCoderOf(machine, setup);
  if (setup.emphasis.maskingQuarters) measureMasking(coder.context, coder.source, coder.tile.grid, setup.emphasis);
  if (setup.tools.intraBlockCopy) return new FrameCore(coder, new CopySearch(coder, setup.switches), setup);
  return new FrameCore(coder, new IntraSearch(coder, setup.switches), setup);
}
