import type { Frame } from '@x/core';
import { codeFrame, finish } from '../frame-coder';
import type { InterFrame } from '../inter/frame';
import { InterSearch } from '../inter/search';
import { loadMotionKernels } from '../motion-kernels';
import { InterPredictor, REFERENCE_BORDER } from '../reconstruct/inter';
import { Geometry, Picture } from '../reconstruct/picture';
import { defaultCdfs, inheritCdfs } from '../syntax/cdfs';
import { frameObu } from '../syntax/frame-header';
import { MotionField, saveMotion } from '../syntax/motion-field';
import type { Sequence } from '../syntax/sequence';
import { INTER_CDFS } from '../tables/default-cdfs';
import { Workspace } from '../workspace';
import { Denoiser, type Surroundings } from './denoise';
import type { FrameJob, FrameResult, Reference } from './job';

/** Pictures that hold references, or the frames that the denoiser looks at. */
const STORES = 8;

/** What a {@link FrameEncoder} is made for. */
export interface FrameEncoderOptions {
  sequence: Sequence;
  simd: boolean;
  /** Whether results go to other threads, which is cheaper in shared memory. */
  shared: boolean;
}

interface Store {
  picture: Picture;
  /** Of the reference that it holds. */
  orderHint: number | undefined;
}

/** Codes frames. A result depends on its job alone; references stay in the heap only to spare copying them in. */
export class FrameEncoder {
  private readonly options: FrameEncoderOptions;
  private readonly workspace: Workspace;
  private readonly predictor: InterPredictor;
  private readonly source: Picture;
  private readonly recon: Picture;
  private readonly scratch: Picture;
  private readonly maps: number;
  /** The most recently used comes last. */
  private readonly stores: Store[];

  constructor(options: FrameEncoderOptions) {
    const { sequence, simd } = options;
    const geometry = new Geometry(sequence, REFERENCE_BORDER);
    const workspace = new Workspace((STORES + 3.5) * geometry.size, sequence.bitDepth, simd);
    const picture = (): Picture => new Picture(workspace.heap, geometry);
    this.options = options;
    this.workspace = workspace;
    this.predictor = new InterPredictor(workspace, loadMotionKernels(workspace.heap));
    this.source = picture();
    this.recon = picture();
    this.scratch = picture();
    this.maps = workspace.heap.alloc(geometry.size / 2);
    this.stores = Array.from({ length: STORES }, () => ({ picture: picture(), orderHint: undefined }));
  }

  /** The frame, averaged with those around it. */
  denoise(frame: Frame, { sides, step }: Surroundings): Frame {
    const pictures = sides.map((side) =>
      side.map((other) => {
        const { picture } = this.claim(undefined);
        picture.load(other);
        return picture;
      }),
    );
    this.source.load(frame);
    new Denoiser(this.predictor, this.source).run(this.scratch, pictures, step);
    return this.scratch.toFrame();
  }

  encode(job: FrameJob): FrameResult {
    const { source, recon, scratch, maps } = this;
    const { sequence } = this.options;
    const { header, switches, qIndices, lambdas } = job;
    source.load(job.surroundings ? this.denoise(job.frame, job.surroundings) : job.frame);
    const inter = header.inter && this.interFrame(job);
    const output = this.claim(job.referenced ? header.orderHint : undefined).picture;
    const inherited = header.inter && job.references.at(header.inter.primaryReference)?.data?.cdfs;
    const { tiles, filters, cdfs, grid } = finish(
      codeFrame(this.workspace, {
        ...{ sequence, header, switches, qIndices, lambdas },
        pictures: { source, recon, scratch, output, maps },
        cdfs: inherited ? inheritCdfs(inherited) : defaultCdfs(header.baseQIndex, INTER_CDFS),
        interSearch: inter && ((coder) => new InterSearch(coder, inter, switches)),
      }),
    );
    const motion = inter && job.referenced ? saveMotion(grid, header.orderHint, inter.distances) : undefined;
    return {
      data: frameObu(sequence, header, filters, tiles),
      reference: job.referenced ? { samples: this.save(output), cdfs, motion } : undefined,
      shown: job.reconstructed ? output.toFrame() : undefined,
    };
  }

  private interFrame({ header, references, singles, pairs, guides }: FrameJob): InterFrame {
    const { width, height, temporalMvs } = this.options.sequence;
    const named = [references[0], ...references];
    const sources = named.map(({ orderHint, data }) => ({ orderHint, motion: data?.motion }));
    const pictures = named.map(() => this.source);
    // Those that are here already are claimed first, so that loading the others cannot evict them.
    const present = (name: number): number =>
      Number(this.stores.some((store) => store.orderHint === named[name].orderHint));
    for (const name of singles.toSorted((a, b) => present(b) - present(a))) pictures[name] = this.load(named[name]);
    return {
      predictor: this.predictor,
      references: pictures,
      distances: named.map(({ orderHint }, name) => name && header.orderHint - orderHint),
      field: temporalMvs ? new MotionField(width, height, header.orderHint, sources) : undefined,
      highPrecision: header.inter?.highPrecisionMvs === true,
      essential: pairs.length > 0 ? 2 : 1,
      ...{ singles, pairs, guides },
    };
  }

  private load({ orderHint, data }: Reference): Picture {
    const present = this.stores.some((store) => store.orderHint === orderHint);
    const { picture } = this.claim(orderHint);
    if (!present && data) picture.bytes.set(data.samples);
    return picture;
  }

  /** The store that holds a reference, or else the one that has gone unused for longest. */
  private claim(orderHint: number | undefined): Store {
    const index = orderHint === undefined ? 0 : this.stores.findIndex((store) => store.orderHint === orderHint);
    const [store] = this.stores.splice(Math.max(index, 0), 1);
    store.orderHint = orderHint;
    this.stores.push(store);
    return store;
  }

  private save(picture: Picture): Uint8Array {
    picture.planes.forEach((_, plane) => picture.extend(plane));
    const { bytes } = picture;
    const shared = this.options.shared && typeof SharedArrayBuffer === 'function';
    const samples = new Uint8Array(shared ? new SharedArrayBuffer(bytes.length) : new ArrayBuffer(bytes.length));
    samples.set(bytes);
    return samples;
  }
}
