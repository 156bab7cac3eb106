import type { Plane } from '@x/core';
import { Heap } from '@x/core/kit';
import { chromaShift, planeShapes } from '../../syntax/geometry';
import { loadDecoderModule } from '../../decoding/module';
import { cellEntries, CellGrid } from '../../portable/syntax/cells';
import { loadEncoderModule } from '../module';
import { ReconstructionCore } from '../../portable/reconstruction-core';
import { vectorUnit, type Settings } from '../settings';
import { BlockMatcher } from './block-matcher';
import { addChroma } from './colours';
import type { Strip, StripChoice } from './field';
import { SearchPicture } from './references';
import { Refiner, type RefinerFrame } from './refiner';

/** One frame to find the motion of. */
export interface MotionJob extends Pick<RefinerFrame, 'seeds' | 'step' | 'blockScales'> {
  planes: Plane[];
  /** The reconstructed luma of the frame before, and whether that was a key frame. */
  reference: Plane;
  afterKey: boolean;
  /** Whether it is the frame of the job before, at another step. */
  again?: boolean;
}

/** Decides the blocks of inter frames. It has to see every one, in order. */
export class MotionEstimator {
  private readonly grid: CellGrid;
  private readonly matcher: BlockMatcher | undefined;
  private readonly refiner: Refiner;
  private readonly source: SearchPicture;
  /** Newest first. */
  private readonly pictures: SearchPicture[];
  private references: SearchPicture[] = [];

  constructor(private readonly settings: Settings) {
    const { width, height, references, blockMatching } = settings;
    const [luma] = planeShapes(width, height, 'I400');
    const cellCount = cellEntries(width, height);
    const pictureBytes = (references + 1) * SearchPicture.bytes(luma);
    const heap = new Heap(pictureBytes + Refiner.bytes(luma) + 2 * cellCount + 2048, settings.simd);
    const [module, decoderModule] = [loadEncoderModule(heap), loadDecoderModule(heap)];
    // Only its upkeep of pictures is used, which needs no areas.
    const upkeep = decoderModule.open(ReconstructionCore, 'openReconstruction', 512, 0);
    const grid = (this.grid = new CellGrid(width, height, heap.array(Int16Array, cellCount)));
    this.matcher =
      blockMatching || references > 1
        ? new BlockMatcher(heap, module.kernels, luma, grid, vectorUnit(settings))
        : undefined;
    this.refiner = new Refiner(heap, module, luma, grid, settings);
    [this.source, ...this.pictures] = Array.from(
      { length: references + 1 },
      () => new SearchPicture(heap, decoderModule.kernels, upkeep, luma),
    );
  }

  /** Returns the choices for some strips of a frame. No strip's result depends on which others are asked for. */
  estimate(job: MotionJob, strips: Strip[]): StripChoice[][] {
    const { pictures, source } = this;
    if (!job.again) {
      pictures.unshift(...pictures.splice(-1));
      pictures[0].load(job.reference);
      this.references = pictures.slice(0, job.afterKey ? 1 : this.references.length + 1);
      source.load(job.planes[0]);
    }
    const frame = { ...job, source, references: this.references };
    this.refiner.open(frame);
    return strips.map((strip) => this.estimateStrip(frame, strip));
  }

  private estimateStrip(frame: MotionJob & RefinerFrame, strip: Strip): StripChoice[] {
    const { grid, refiner } = this;
    const { blockMatching, overlapPasses, splitBlocks, format } = this.settings;
    const triesBothDepths = splitBlocks && overlapPasses > 0;
    const refine = (): StripChoice => {
      if (overlapPasses > 0) refiner.refine(strip, overlapPasses);
      addChroma(grid, strip, frame.planes, chromaShift(format));
      const cells = grid.cells.slice(grid.at(0, strip.first << grid.depth), grid.at(0, strip.end << grid.depth));
      return { cells, cost: triesBothDepths ? refiner.cost(strip) : 0 };
    };

    refiner.seed();
    if (blockMatching || frame.references.length > 1) {
      this.matcher?.match(frame, { first: Math.max(strip.first - 1, 0), end: Math.min(strip.end + 1, grid.rootRows) });
    }
    const whole = refine();
    if (!triesBothDepths) return [whole];
    // Allowing splits also halves the overlap of every other block, so it has to pay over the whole frame.
    refiner.deepen();
    return [whole, refine()];
  }
}
