import type { Av1SymbolEncoder } from '@x/rangecoder';
import { floorLog2 } from '../math';
import type { Picture } from '../reconstruct/picture';
import type { Switches } from '../switches';
import type { FrameHeader, LoopFilters } from '../syntax/frame-header';
import type { BlockGrid } from '../syntax/tile';
import { WIENER_START, writeWienerTaps } from '../syntax/wiener';
import { USE_WIENER } from '../tables/cdf-offsets';
import { MARK_CDEF } from '../tile-coder';
import type { Workspace } from '../workspace';
import { Cdef } from './cdef';
import { assignCdef, guessCdefStrengths, searchCdef } from './cdef-search';
import { Deblocker, guessDeblockLevels } from './deblock';
import { WienerSearch, type WienerPlane } from './wiener';

/** The pictures that one frame is coded with. They share a geometry. */
export interface Pictures {
  source: Picture;
  /** Before and then after deblocking. */
  recon: Picture;
  scratch: Picture;
  output: Picture;
  /** The address of half a picture's worth of bytes, for the filters' maps and lists. */
  maps: number;
}

/** Filter parameters that need no look at the picture, for a frame whose tiles are coded apart. */
export function guessLoopFilters(header: FrameHeader, switches: Switches, planes: number): LoopFilters {
  return {
    deblockLevels: guessDeblockLevels(header),
    deblockDeltas: false,
    cdefDamping: 3 + (header.baseQIndex >> 6),
    cdefStrengths: switches.cdefTrials ? guessCdefStrengths(header.baseQIndex) : [[0, 0]],
    wiener: Array.from({ length: planes }, () => switches.wienerRounds > 0),
    restorationLog2: header.inter ? 8 : 7,
  };
}

/** Chooses and applies a frame's loop filters, and writes the parameters that stand among its blocks. */
export class LoopFilterChain {
  readonly deblocker: Deblocker;
  private readonly workspace: Workspace;
  private readonly pictures: Pictures;
  private readonly grid: BlockGrid;
  private readonly switches: Switches;
  private readonly qIndex: number;
  private cdefIndices: number[] = [];
  private wiener: WienerPlane[] = [];

  constructor(workspace: Workspace, pictures: Pictures, grid: BlockGrid, switches: Switches, qIndex: number) {
    this.workspace = workspace;
    this.pictures = pictures;
    this.grid = grid;
    this.switches = switches;
    this.qIndex = qIndex;
    this.deblocker = new Deblocker(workspace, pictures.recon, pictures.maps);
  }

  /**
   * Filters, pausing now and then, and returns the picture that has the result if that is `wanted`.
   * Unless they are `fixed`, it improves on the frame's parameters.
   * `weights` turn each superblock's squared error into bits.
   */
  *run(filters: LoopFilters, fixed: boolean, weights: number[], wanted: boolean): Generator<number, Picture> {
    const { workspace, switches, deblocker } = this;
    const { source, recon, scratch, output, maps } = this.pictures;
    if (!fixed)
      filters.deblockLevels = deblocker.search(filters.deblockLevels, switches.deblockTrials, source, scratch);
    if (!wanted && switches.cdefTrials === 0) return recon;
    deblocker.apply(filters.deblockLevels);
    yield 0;

    if (switches.cdefTrials === 0) return recon;
    const filtered = switches.wienerRounds ? scratch : output;
    const cdef = new Cdef(workspace, recon, filtered, filters.cdefDamping);
    cdef.prepare(this.grid, maps);
    const { strengths, indices } = fixed
      ? assignCdef(cdef, source, filters.cdefStrengths, weights)
      : searchCdef(cdef, source, this.qIndex, switches.cdefTrials, weights);
    filters.cdefStrengths = strengths;
    this.cdefIndices = indices;
    if (!wanted && !switches.wienerRounds) return recon;
    cdef.apply((superblock) => strengths[indices[superblock]]);
    if (!switches.wienerRounds) return filtered;
    yield 0;

    const search = new WienerSearch(workspace, { source, deblocked: recon, input: scratch, output });
    const weightAt = (x: number, y: number): number => weights[(y >> 6) * this.superblockColumns + (x >> 6)];
    this.wiener = source.planes.map((_, plane) =>
      search.restore(plane, filters.restorationLog2, switches.wienerRounds, weightAt),
    );
    if (!fixed) filters.wiener = this.wiener.map(({ taps }) => taps.some(Boolean));
    return output;
  }

  /** Returns the function that writes what belongs at the marks of one tile. */
  markWriter(encoder: Av1SymbolEncoder, cdfs: Uint16Array, filters: LoopFilters): (mark: number) => void {
    const previous = [WIENER_START, WIENER_START, WIENER_START];
    return (mark) => {
      const superblock = mark >> 1;
      if ((mark & 1) === MARK_CDEF)
        return encoder.literal(this.cdefIndices[superblock], floorLog2(filters.cdefStrengths.length));
      this.wiener.forEach(({ columns, rows, taps }, plane) => {
        const unit = 2 ** (filters.restorationLog2 + this.pictures.source.planes[plane].shift - 6);
        const row = Math.floor(superblock / this.superblockColumns) / unit;
        const column = (superblock % this.superblockColumns) / unit;
        if (!filters.wiener[plane] || row % 1 || column % 1 || row >= rows || column >= columns) return;
        const own = taps[row * columns + column];
        encoder.symbol(cdfs, USE_WIENER, 2, own ? 1 : 0);
        if (own) writeWienerTaps(encoder, own, previous[plane], plane);
        previous[plane] = own ?? previous[plane];
      });
    };
  }

  private get superblockColumns(): number {
    return (this.grid.columns + 15) >> 4;
  }
}
