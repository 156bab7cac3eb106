import type { Deblocker } from './filters/deblock';
import type { BlockSearch } from './search/block-search';
import { PartitionSearch, type Choice } from './search/partition';
import type { ResidualCoder } from './search/residual-coder';
import type { Switches } from './switches';
import { ABOVE_RIGHT, type Block } from './syntax/block';
import { CoefficientWriter } from './syntax/coefficients';
import { writeDeltaQ } from './syntax/modes';
import { writePartition } from './syntax/partition';
import { SymbolRecorder } from './syntax/recorder';
import { writeTxSize } from './syntax/transform';

/** Mark: the restoration units that begin in a superblock. A mark's id is twice the superblock's number plus this. */
const MARK_RESTORATION = 0;
/** Mark: a superblock's cdef_idx. */
export const MARK_CDEF = 1;

/** One superblock's task. */
export interface Superblock {
  /** Its number in the frame, in raster order. */
  index: number;
  /** In units of four samples. */
  row: number;
  column: number;
  qIndex: number;
  /** The squared error that a bit is worth. */
  lambda: number;
}

/** Searches, reconstructs and records the superblocks of a tile. */
export class TileCoder {
  readonly recorder: SymbolRecorder;
  private readonly coder: ResidualCoder;
  private readonly search: BlockSearch;
  private readonly partitions: PartitionSearch;
  private readonly coefficients: CoefficientWriter;
  private readonly deblocker: Deblocker;
  /** The quantiser as a decoder knows it. */
  private qIndex: number;
  private needsCdef = false;

  constructor(coder: ResidualCoder, search: BlockSearch, switches: Switches, deblocker: Deblocker, baseQIndex: number) {
    const { tile, workspace } = coder;
    this.coder = coder;
    this.search = search;
    this.deblocker = deblocker;
    this.partitions = new PartitionSearch(coder, search, switches);
    this.recorder = new SymbolRecorder(workspace, tile.cdfs);
    this.coefficients = new CoefficientWriter(this.recorder, workspace);
    this.qIndex = baseQIndex;
  }

  /** Codes the next superblock. */
  code(superblock: Superblock): void {
    const { row, column, index } = superblock;
    this.coder.setQuantizer(superblock.qIndex, superblock.lambda);
    this.coder.rates.refresh();
    this.recorder.makeRoom();
    this.recorder.mark(2 * index + MARK_RESTORATION);
    this.needsCdef = true;
    this.codeChoice(this.partitions.choose({ row, column, sizeLog2: 6, neighbors: ABOVE_RIGHT }), superblock);
  }

  private codeChoice({ square, partition, blocks, quarters }: Choice, superblock: Superblock): void {
    const { tile } = this.coder;
    writePartition(this.recorder, tile, square, partition);
    for (const quarter of quarters) this.codeChoice(quarter, superblock);
    for (const block of blocks) {
      tile.enter(block);
      this.search.decide(block);
      this.writeModeInfo(block, superblock);
      this.writeResiduals(block);
    }
  }

  private writeModeInfo(block: Block, superblock: Superblock): void {
    const { recorder } = this;
    const { tile } = this.coder;
    const { deltaQLog2 } = tile;
    this.search.writeSkip(recorder, block);
    if (this.needsCdef && !block.skip) {
      recorder.mark(2 * superblock.index + MARK_CDEF);
      this.needsCdef = false;
    }
    const first = block.row === superblock.row && block.column === superblock.column;
    if (first && deltaQLog2 >= 0 && !(block.skip && block.widthLog2 + block.heightLog2 === 12)) {
      writeDeltaQ(recorder, (superblock.qIndex - this.qIndex) >> deltaQLog2);
      this.qIndex = superblock.qIndex;
    }
    this.search.writeModes(recorder, block);
    writeTxSize(recorder, tile, block);
  }

  private writeResiduals(block: Block): void {
    const { tile, best, contexts, rates } = this.coder;
    for (let plane = 0; plane < (tile.hasChroma ? 3 : 1); plane++) {
      const residual = best[plane];
      if (block.skip) {
        residual.layOut(tile, block);
        contexts[plane].clear(residual);
      } else {
        this.coefficients.write(block, residual, contexts[plane]);
        rates.noteWritten(residual);
      }
      if (plane < 2) this.deblocker.note(block, residual);
    }
  }
}
