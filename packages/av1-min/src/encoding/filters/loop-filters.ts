import { floorLog2 } from '@x/presets/portable/math';
import type { Switches } from '../../portable/switches';
import type { FrameHeader, LoopFilters } from '../../syntax/frame-header';
import { WIENER_START, writeWienerTaps } from '../../syntax/wiener';
import type { FrameBuffer } from '../picture';
import { TileWriter } from '../tile-writer';
import type { Workspace } from '../workspace';
import { Cdef } from './cdef';
import { assignCdef, guessCdefStrengths, searchCdef } from './cdef-search';
import { Deblocker, guessDeblockLevels } from './deblock';
import { WienerSearch, type WienerPlane } from './wiener';

/** The pictures that one frame is coded with. They share a geometry. */
export interface Pictures {
  source: FrameBuffer;
  /** Before and then after deblocking. */
  recon: FrameBuffer;
  scratch: FrameBuffer;
  output: FrameBuffer;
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
  private readonly workspace: Workspace;
  private readonly pictures: Pictures;
  private readonly switches: Switches;
  private readonly qIndex: number;
  private cdefIndices: number[] = [];
  private wiener: WienerPlane[] = [];

  constructor(workspace: Workspace, pictures: Pictures, switches: Switches, qIndex: number) {
    this.workspace = workspace;
    this.pictures = pictures;
    this.switches = switches;
    this.qIndex = qIndex;
  }

  /**
   * Filters, pausing now and then, and returns the picture that has the result if that is `wanted`.
   * Unless they are `fixed`, it improves on the frame's parameters.
   * `weights` turn each superblock's squared error into bits.
   */
  *run(filters: LoopFilters, fixed: boolean, weights: number[], wanted: boolean): Generator<number, FrameBuffer> {
    const { workspace, switches } = this;
    const { source, recon, scratch, output, maps } = this.pictures;
    const deblocker = new Deblocker(workspace, recon, maps);
    if (!fixed) filters.deblockLevels = deblocker.search(filters.deblockLevels, switches, source, scratch);
    if (!wanted && switches.cdefTrials === 0) return recon;
    deblocker.apply(filters.deblockLevels);
    yield 0;

    if (switches.cdefTrials === 0) return recon;
    const filtered = switches.wienerRounds ? scratch : output;
    const cdef = new Cdef(workspace, recon, filtered, filters.cdefDamping);
    cdef.prepare(maps);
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

  /** Codes a tile's tokens with the filters' parameters among them. `cdfs`, which it ended with, adapt further. */
  writeTile(superblocks: Map<number, Int32Array>, cdfs: Uint16Array, filters: LoopFilters): Uint8Array {
    const writer = new TileWriter(this.workspace);
    const previous = [WIENER_START, WIENER_START, WIENER_START];
    this.workspace.cdfs.set(cdfs);
    const cdefBits = floorLog2(filters.cdefStrengths.length);
    superblocks.forEach((tokens, superblock) => {
      if (this.wiener.length > 0) {
        this.recordRestoration(superblock, filters, previous);
        writer.writeRecorded();
      }
      writer.write(tokens, this.cdefIndices[superblock] ?? 0, cdefBits);
    });
    cdfs.set(this.workspace.cdfs);
    return writer.finish();
  }

  /** The restoration units that begin in a superblock. `previous` has the last taps of each plane. */
  private recordRestoration(superblock: number, filters: LoopFilters, previous: number[][]): void {
    const { kernels } = this.workspace;
    this.wiener.forEach(({ columns, rows, taps }, plane) => {
      const unit = 2 ** (filters.restorationLog2 + this.pictures.source.planes[plane].shift - 6);
      const row = Math.floor(superblock / this.superblockColumns) / unit;
      const column = (superblock % this.superblockColumns) / unit;
      if (!filters.wiener[plane] || row % 1 || column % 1 || row >= rows || column >= columns) return;
      const own = taps[row * columns + column];
      kernels.recordUseWiener(own !== undefined);
      if (own) writeWienerTaps({ literal: kernels.recordLiteral }, own, previous[plane], plane);
      previous[plane] = own ?? previous[plane];
    });
  }

  private get superblockColumns(): number {
    return (this.pictures.source.planes[0].width + 63) >> 6;
  }
}
