import type { Frame } from '@x/core';
import { codeFrame, finish } from '../frame-coder';
import { InterFrame } from '../inter/frame';
import { InterSearch } from '../inter/search';
import { loadMotionKernels } from '../motion-kernels';
import { InterPredictor, REFERENCE_BORDER } from '../reconstruct/inter';
import { Geometry, Picture } from '../reconstruct/picture';
import { Block } from '../syntax/block';
import { defaultCdfs, inheritCdfs } from '../syntax/cdfs';
import { frameObu } from '../syntax/frame-header';
import { MotionField, saveMotion } from '../syntax/motion-field';
import type { Sequence } from '../syntax/sequence';
import { INTER_CDFS } from '../tables/default-cdfs';
import { Workspace } from '../workspace';
import { Denoiser, MAX_NEIGHBORS, type Surroundings } from './denoise';
import type { FrameJob, FrameResult, Reference } from './job';

/** The decoder's eight slots, and the frame being coded. */
const STORES = 9;

/** What a {@link FrameEncoder} is made for. */
export interface FrameEncoderOptions {
  sequence: Sequence;
  simd: boolean;
  /** Whether it codes every frame, so that references need never leave it. */
  alone: boolean;
}

interface Store {
  picture: Picture;
  /** Of the reference that it holds. */
  orderHint: number | undefined;
  filled: boolean;
}

/**
 * V8 takes a field that has never been assigned for a constant, and drops the code that relied on that once it is. While
 * this block lives, the first inter frame does not undo what was optimised during the key frame.
 */
function variedBlock(): Block {
  const block = new Block(0, 0, 3, 3, 0);
  block.copyMotion(block);
  return Object.assign(block, { skip: true, txDepth: 1, mvHints: [] });
}

/** Codes frames. A result depends on its job alone, not on which frames the same encoder has coded before. */
export class FrameEncoder {
  /** Only kept alive. */
  readonly varied = variedBlock();
  private readonly options: FrameEncoderOptions;
  private readonly workspace: Workspace;
  private readonly predictor: InterPredictor;
  private readonly denoiser: Denoiser;
  private readonly source: Picture;
  private readonly recon: Picture;
  private readonly scratch: Picture;
  private readonly maps: number;
  private readonly stores: Store[];
  private readonly neighbors: Picture[];

  constructor(options: FrameEncoderOptions) {
    const { sequence, simd } = options;
    const geometry = new Geometry(sequence, REFERENCE_BORDER);
    // Besides those, the source, the reconstruction, the scratch picture, and half a picture of maps.
    const workspace = new Workspace((STORES + MAX_NEIGHBORS + 3.5) * geometry.size, sequence.bitDepth, simd);
    const picture = (): Picture => new Picture(workspace, geometry);
    this.options = options;
    this.workspace = workspace;
    this.predictor = new InterPredictor(workspace, loadMotionKernels(workspace.heap));
    this.source = picture();
    this.denoiser = new Denoiser(this.predictor, this.source);
    this.recon = picture();
    this.scratch = picture();
    this.maps = workspace.heap.alloc(geometry.size / 2);
    this.stores = Array.from({ length: STORES }, () => ({ picture: picture(), orderHint: undefined, filled: false }));
    this.neighbors = Array.from({ length: MAX_NEIGHBORS }, picture);
  }

  /** The frame, averaged with those around it. */
  denoise(frame: Frame, { sides, step }: Surroundings): Frame {
    let used = 0;
    const pictures = sides.map((side) =>
      side.map((other) => {
        const picture = this.neighbors[used++];
        picture.load(other);
        return picture;
      }),
    );
    this.source.load(frame);
    this.denoiser.run(this.scratch, pictures, step);
    return this.scratch.toFrame();
  }

  /** Codes a frame whose references have been coded, here or elsewhere. */
  encode(job: FrameJob): FrameResult {
    const { source, scratch, maps } = this;
    const { sequence } = this.options;
    const { header, switches, qIndices, lambdas } = job;
    source.load(job.frame);
    this.retain(job.retained);
    const inter = header.inter && this.interFrame(job);
    const store = this.vacancy(header.orderHint);
    // The last filter to run writes straight into the store.
    const [recon, output] = switches.cdefTrials ? [this.recon, store.picture] : [store.picture, this.recon];
    const inherited = header.inter && job.references.at(header.inter.primaryReference)?.data?.cdfs;
    const { tiles, filters, cdfs, grid, shown } = finish(
      codeFrame(this.workspace, {
        sequence,
        header,
        switches,
        qIndices,
        lambdas,
        sliced: false,
        needsPicture: job.referenced || job.reconstructed,
        pictures: { source, recon, scratch, output, maps },
        cdfs: inherited ? inheritCdfs(inherited) : defaultCdfs(header.baseQIndex, INTER_CDFS),
        interSearch: inter && ((coder) => new InterSearch(coder, inter, switches)),
      }),
    );
    const motion = inter?.field && job.referenced ? saveMotion(grid, header.orderHint, inter.distances) : undefined;
    return {
      data: frameObu(sequence, header, filters, tiles),
      reference: job.referenced ? { samples: this.save(store, shown), cdfs, motion } : undefined,
      shown: job.reconstructed ? shown.toFrame() : undefined,
    };
  }

  private interFrame({ header, references, singles, pairs, guides }: FrameJob): InterFrame {
    const { width, height, temporalMvs } = this.options.sequence;
    const named = [references[0], ...references];
    const sources = named.map(({ orderHint, data }) => ({ orderHint, motion: data?.motion }));
    const pictures = named.map(() => this.source);
    for (const name of singles) pictures[name] = this.load(named[name]);
    return new InterFrame({
      predictor: this.predictor,
      references: pictures,
      distances: named.map(({ orderHint }, name) => name && header.orderHint - orderHint),
      field: temporalMvs ? new MotionField(width, height, header.orderHint, sources) : undefined,
      highPrecision: header.inter?.highPrecisionMvs === true,
      singles,
      pairs,
      guides,
    });
  }

  private load({ orderHint, data }: Reference): Picture {
    const store = this.stores.find((each) => each.orderHint === orderHint) ?? this.vacancy(orderHint);
    if (!store.filled && data?.samples) store.picture.bytes.set(data.samples);
    store.filled = true;
    return store.picture;
  }

  /** The first free store, so that those which are never needed take no memory. */
  private vacancy(orderHint: number): Store {
    const store = this.stores.find((each) => each.orderHint === undefined) ?? this.stores[0];
    store.orderHint = orderHint;
    store.filled = false;
    return store;
  }

  /** Frees the stores whose frames are not listed. */
  private retain(orderHints: number[]): void {
    for (const store of this.stores)
      if (store.orderHint !== undefined && !orderHints.includes(store.orderHint)) store.orderHint = undefined;
  }

  /** Makes a reference of what a decoder shows. */
  private save(store: Store, shown: Picture): Uint8Array | undefined {
    const { picture } = store;
    if (shown !== picture) picture.bytes.set(shown.bytes);
    picture.planes.forEach((_, plane) => picture.extend(plane));
    store.filled = true;
    return this.options.alone ? undefined : portableCopy(picture.bytes);
  }
}

/** Shared memory, where there is any, spares two copies for each job that refers to the bytes. */
function portableCopy(bytes: Uint8Array): Uint8Array {
  if (typeof SharedArrayBuffer !== 'function') return bytes.slice();
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}
