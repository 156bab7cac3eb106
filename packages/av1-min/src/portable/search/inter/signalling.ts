import { Block } from '../../syntax/block';
import {
  GLOBAL_GLOBALMV,
  GLOBALMV,
  NEAR_NEARMV,
  NEAR_NEWMV,
  NEAREST_NEARESTMV,
  NEAREST_NEWMV,
  NEARESTMV,
  NEARMV,
  NEW_NEARESTMV,
  NEW_NEARMV,
  NEW_NEWMV,
  NEWMV,
} from '../../syntax/constants';
import { writeInterMode, writeInterpFilter, writeIsInter, writeMotionMode } from '../../syntax/inter-modes';
import { MotionNeighbours } from '../../syntax/motion-modes';
import { isCodable, mvColumn, mvRow } from '../../syntax/mv';
import { MvSources } from '../../syntax/mv-sources';
import { MvStack } from '../../syntax/mv-stack';
import { writeReferences } from '../../syntax/references';
import { RateCounter, SymbolSink } from '../../syntax/symbols';
import { Tile } from '../../syntax/tile';
import { InterFrame } from './frame';

/** The rate of what cannot be coded. */
export const UNCODABLE = 1 << 28;

function apart(a: i32, b: i32): i32 {
  return Math.abs(mvRow(a) - mvRow(b)) + Math.abs(mvColumn(a) - mvColumn(b));
}

/** Knows how the motion of the current block can be written, and at what rate. */
export class Signalling {
  private readonly tile: Tile;
  private readonly counter: RateCounter;
  private readonly frame: InterFrame;
  private readonly sources: MvSources;
  private readonly stacks: Array<MvStack> = new Array<MvStack>(64);
  /** By reference pair: the visit for which its stack and the rate of naming it were last worked out. */
  private readonly stamps: Int32Array = new Int32Array(64);
  private readonly referenceRates: Int32Array = new Int32Array(64);
  private visit: i32 = 0;
  private block: Block = new Block();
  private readonly motionModeCounts: Int32Array = new Int32Array(8);
  private readonly around: MotionNeighbours = new MotionNeighbours();
  private aroundStamp: i32 = 0;

  constructor(tile: Tile, counter: RateCounter, frame: InterFrame) {
    this.tile = tile;
    this.counter = counter;
    this.frame = frame;
    this.sources = new MvSources(tile, frame);
    for (let i = 0; i < 64; i++) this.stacks[i] = new MvStack(tile, frame, i & 7, i >> 3);
  }

  /** Turns to the block that the tile has entered. */
  begin(block: Block): void {
    this.block = block;
    this.visit++;
    this.sources.find(block);
  }

  /** The blocks that overlapping and warping draw on. */
  get neighbours(): MotionNeighbours {
    if (this.aroundStamp !== this.visit) this.around.find(this.tile, this.block);
    this.aroundStamp = this.visit;
    return this.around;
  }

  /** The block's vector stack for a reference or a pair. */
  stack(ref0: i32, ref1: i32): MvStack {
    const key = ref0 + 8 * ref1;
    if (this.stamps[key] !== this.visit) {
      this.stamps[key] = this.visit;
      this.stacks[key].find(this.block, this.sources);
      if (!ref1) this.motionModeCounts[ref0] = 0;
      writeIsInter(this.counter, this.tile, true);
      writeReferences(this.counter, this.tile, ref0, ref1);
      this.referenceRates[key] = this.counter.take();
    }
    return this.stacks[key];
  }

  /** How many motion modes the block can choose from. */
  motionModes({ ref0, ref1 }: Block): i32 {
    if (ref1 || !this.tile.tools.switchableMotionMode) return 1;
    this.stack(ref0, ref1);
    if (!this.motionModeCounts[ref0]) this.motionModeCounts[ref0] = this.neighbours.choices(ref0);
    return this.motionModeCounts[ref0];
  }

  /** Whether skip mode would predict the block as it stands. */
  fitsSkipMode({ yMode, ref0, ref1, interpFilter }: Block): boolean {
    return (
      yMode === NEAREST_NEARESTMV &&
      interpFilter === 0 &&
      ref0 === this.tile.tools.skipModeRef0 &&
      ref1 === this.tile.tools.skipModeRef1
    );
  }

  /** Writes the block from is_inter on. */
  write(sink: SymbolSink, block: Block): void {
    writeIsInter(sink, this.tile, true);
    writeReferences(sink, this.tile, block.ref0, block.ref1);
    this.writeMotion(sink, block, this.stack(block.ref0, block.ref1));
  }

  /** The rate of what `write` writes. */
  rate(block: Block): i32 {
    this.writeMotion(this.counter, block, this.stack(block.ref0, block.ref1));
    return this.referenceRates[block.ref0 + 8 * block.ref1] + this.counter.take();
  }

  /** Gives the block a cheap mode for its references and vectors, and returns its rate. */
  name(block: Block): i32 {
    const { ref0, ref1, mv0, mv1 } = block;
    const { mvs0, mvs1, count } = this.stack(ref0, ref1);
    let nearest = 0;
    let shared = -1;
    for (let i = 0, least = 1 << 20; i < Math.min(Math.max(count, 2), 4); i++) {
      if (mvs0[i] === mv0 && mvs1[i] === mv1) {
        return this.rateAs(block, ref1 ? (i ? NEAR_NEARMV : NEAREST_NEARESTMV) : i ? NEARMV : NEARESTMV, i);
      }
      const distance = apart(mv0, mvs0[i]) + apart(mv1, mvs1[i]) + 2 * i;
      if (distance < least && i < Math.min(count, 3)) {
        least = distance;
        nearest = i;
      }
      if (ref1 && shared < 0 && (mvs0[i] === mv0 || mvs1[i] === mv1)) shared = i;
    }
    if (mv0 === 0 && mv1 === 0 && block.interpFilter === 0)
      return this.rateAs(block, ref1 ? GLOBAL_GLOBALMV : GLOBALMV, 0);
    const index = shared < 0 ? nearest : shared;
    if (!isCodable(mv0, mvs0[index]) || !isCodable(mv1, mvs1[index])) return UNCODABLE;
    if (shared < 0) return this.rateAs(block, ref1 ? NEW_NEWMV : NEWMV, index);
    if (mvs0[index] === mv0) return this.rateAs(block, index ? NEAR_NEWMV : NEAREST_NEWMV, index);
    return this.rateAs(block, index ? NEW_NEARMV : NEW_NEARESTMV, index);
  }

  private rateAs(block: Block, mode: i32, index: i32): i32 {
    block.yMode = mode;
    block.refMvIndex = index;
    return this.rate(block);
  }

  private writeMotion(sink: SymbolSink, block: Block, stack: MvStack): void {
    writeInterMode(sink, block, stack, this.frame.unit);
    writeMotionMode(sink, block, this.motionModes(block));
    writeInterpFilter(sink, this.tile, block);
  }
}
