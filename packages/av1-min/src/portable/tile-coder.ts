import { TOKEN_CDEF } from './layout';
import { EdgeMaps } from './reconstruct/filter-maps';
import { BlockSearch } from './search/block-search';
import { PartitionSearch, QuadNode } from './search/partition';
import { ResidualCoder } from './search/residual-coder';
import { FrameSetup } from './setup';
import { ABOVE_RIGHT, Block } from './syntax/block';
import { CoefficientWriter } from './syntax/coefficients';
import { writeDeltaQ } from './syntax/modes';
import { writePartition } from './syntax/partition';
import { writeSegment } from './syntax/segments';
import { SymbolRecorder } from './syntax/symbols';
import { writeTxSize } from './syntax/transform';

/** Searches, reconstructs and records the superblocks of a frame, tile by tile. */
export class TileCoder {
  readonly recorder: SymbolRecorder;
  private readonly coder: ResidualCoder;
  private readonly search: BlockSearch;
  private readonly partitions: PartitionSearch;
  private readonly coefficients: CoefficientWriter;
  private readonly edges: EdgeMaps;
  private readonly root: QuadNode = new QuadNode(6);
  /** The superblock's quantiser, and the one that a decoder knows. */
  private qIndex: i32 = 0;
  private signalledQIndex: i32 = 0;
  private needsCdef: boolean = false;

  constructor(coder: ResidualCoder, search: BlockSearch, { switches, maps, places }: FrameSetup) {
    const recorder = new SymbolRecorder(coder.machine, places.cdfs, coder.sums);
    this.recorder = recorder;
    this.coder = coder;
    this.search = search;
    this.partitions = new PartitionSearch(coder, search, switches);
    this.coefficients = new CoefficientWriter(recorder, coder.machine, coder.plans);
    this.edges = new EdgeMaps(coder.recon.planes[0], maps);
  }

  /** Turns to a tile, whose distributions are in the heap. The bounds count units. */
  startTile(top: i32, left: i32, bottom: i32, right: i32): void {
    const { tile, contexts, rates } = this.coder;
    const { bounds, grid } = tile;
    bounds.top = top;
    bounds.left = left;
    bounds.bottom = Math.min(bottom, grid.rows);
    bounds.right = Math.min(right, grid.columns);
    for (let plane = 0; plane < 3; plane++) contexts[plane].reset();
    rates.reset();
    this.signalledQIndex = tile.tools.baseQIndex;
  }

  /** Records the next superblock. `lambda` is the squared error that a bit is worth. */
  codeSuperblock(row: i32, column: i32, qIndex: i32, lambda: f64): void {
    const { coder, root, partitions } = this;
    coder.startSuperblock(qIndex, lambda);
    this.qIndex = qIndex;
    this.needsCdef = true;
    partitions.pool.takeBack();
    root.moveTo(row, column, ABOVE_RIGHT);
    partitions.choose(root, Infinity, null);
    this.codeNode(root);
    this.search.finishSuperblock(row, column);
  }

  private codeNode(node: QuadNode): void {
    const { tile } = this.coder;
    const { partition, blocks } = node.best;
    if (!tile.grid.contains(node.row, node.column)) return;
    writePartition(this.recorder, tile, node, partition);
    for (let i = 0; i < 4 && blocks.length === 0; i++) this.codeNode(node.quarters[i]);
    for (let i = 0; i < blocks.length; i++) {
      const block = blocks.at(i);
      this.partitions.pool.keep(block);
      this.coder.enter(block);
      this.search.decide(block);
      this.writeModeInfo(block);
      this.writeResiduals(block);
    }
  }

  private writeModeInfo(block: Block): void {
    const { recorder } = this;
    const { tile } = this.coder;
    const { deltaQLog2 } = tile.tools;
    this.search.writeSkip(recorder, block);
    writeSegment(recorder, tile, block);
    if (this.needsCdef && !block.skip) {
      recorder.push(TOKEN_CDEF);
      this.needsCdef = false;
    }
    const isFirst = block.row === this.root.row && block.column === this.root.column;
    if (isFirst && deltaQLog2 >= 0 && !(block.skip && block.widthLog2 + block.heightLog2 === 12)) {
      writeDeltaQ(recorder, (this.qIndex - this.signalledQIndex) >> deltaQLog2);
      this.signalledQIndex = this.qIndex;
    }
    this.search.writeModes(recorder, block);
    writeTxSize(recorder, tile, block);
  }

  private writeResiduals(block: Block): void {
    const { tile, best, contexts, rates, machine } = this.coder;
    for (let plane = 0; plane < (tile.hasChroma ? 3 : 1); plane++) {
      const residual = best[plane];
      if (block.skip) {
        residual.layOut(tile, block);
        contexts[plane].clear(residual);
      } else {
        this.coefficients.write(block, residual, contexts[plane]);
        rates.noteWritten(residual);
      }
      if (plane < 2) this.edges.note(machine, block, residual);
    }
  }
}
