import { PRED_SIZE } from '../layout';
import { Effort, Switches } from '../switches';
import { Block } from '../syntax/block';
import { writeIntraModes, writeSkip } from '../syntax/modes';
import { Square } from '../syntax/partition';
import { BIT, SymbolSink } from '../syntax/symbols';
import { BlockSearch } from './block-search';
import { IntraChromaSearch } from './intra-chroma';
import { IntraLumaSearch } from './intra-luma';
import { IntraPlanes } from './intra-planes';
import { ResidualCoder } from './residual-coder';

/** The source is a better neighbour than a block will really have. That flatters small blocks, so each pays this. */
const OPEN_LOOP_BITS = 7;
/** Each also pays for a segment, and for the flattery of a quantiser that fits it closely. */
const SEGMENT_BITS = 5;

/**
 * The search of a key frame, and of the intra blocks of other frames. The first pass predicts from the source, which
 * needs no reconstruction and finds partitions as good.
 */
export class IntraSearch extends BlockSearch {
  protected readonly coder: ResidualCoder;
  protected readonly switches: Switches;
  private readonly planes: IntraPlanes;
  private readonly luma: IntraLumaSearch;
  private readonly chroma: IntraChromaSearch;

  constructor(coder: ResidualCoder, switches: Switches) {
    super();
    const planes = new IntraPlanes(coder);
    this.coder = coder;
    this.switches = switches;
    this.planes = planes;
    this.luma = new IntraLumaSearch(planes);
    this.chroma = new IntraChromaSearch(planes);
  }

  /** Without loss all transforms are 4x4, so a large block pays only where the picture is nearly flat. */
  mustSplit({ row, column, sizeLog2 }: Square): boolean {
    const { tile, source, machine } = this.coder;
    if (!tile.lossless || sizeLog2 <= 3) return false;
    const { stride } = source.planes[0];
    const at = source.at(0, 4 * column, 4 * row);
    const size = 1 << sizeLog2;
    return machine.sse(at, stride, at - stride - 2, stride, size, size) > size * size;
  }

  estimate(block: Block, _parent: Block | null): f64 {
    this.survey(block, this.switches.estimate, false);
    return this.choose(block, this.switches.estimate);
  }

  decide(block: Block): void {
    this.survey(block, this.switches.decide, true);
    this.choose(block, this.switches.decide);
  }

  /** Ranks the luma modes, predicting from the reconstruction or the source. Returns the best SATD with its rate. */
  survey(block: Block, effort: Effort, closedLoop: boolean, limit: f64 = Infinity): f64 {
    this.planes.neighbours = closedLoop ? this.coder.recon : this.coder.source;
    return this.luma.survey(block, effort, limit);
  }

  /** Settles a surveyed block and returns its cost. In a closed loop it is also reconstructed. */
  choose(block: Block, effort: Effort): f64 {
    const { coder, planes, luma, chroma } = this;
    const closedLoop = planes.neighbours === coder.recon;
    block.skip = false;
    coder.exact = closedLoop;
    let cost = luma.choose(block, effort);
    let { distortion } = coder.best[0];
    let skip = coder.best[0].isEmpty;
    if (closedLoop) planes.reconstruct(block, 0, luma.prediction);
    if (coder.tile.hasChroma && effort.chromaTrials) {
      cost += chroma.choose(block, effort);
      for (let plane = 1; plane < 3; plane++) {
        if (closedLoop) planes.reconstruct(block, plane, chroma.prediction + (plane - 1) * PRED_SIZE);
        distortion += coder.best[plane].distortion;
        if (!coder.best[plane].isEmpty) skip = false;
      }
    }
    // Elsewhere, a skipped block would lose more by going without CDEF than it saves.
    block.skip = skip && (coder.tile.lossless || coder.tile.tools.intraBlockCopy);
    this.bits = (cost - distortion) / (coder.lambda * BIT);
    return closedLoop || coder.tile.lossless
      ? cost
      : cost + coder.lambda * BIT * (OPEN_LOOP_BITS + (coder.tile.hasSegments ? SEGMENT_BITS : 0));
  }

  writeSkip(sink: SymbolSink, block: Block): void {
    writeSkip(sink, this.coder.tile, block.skip);
  }

  writeModes(sink: SymbolSink, block: Block): void {
    writeIntraModes(sink, this.coder.tile, block);
    this.luma.palette.writeMap(sink, block);
    this.chroma.palette.writeMap(sink, block);
  }
}
