import type { Frame } from '@x/core';
import type { VideoModule } from '../../plain/video';
import { REFERENCE_BORDER } from '../../portable/layout';
import type { MotionTables } from '../../portable/reconstruct/inter';
import { DenoiserSetup, MAX_NEIGHBOURS } from '../../portable/search/inter/denoise';
import { InterSetup } from '../../portable/search/inter/frame';
import { FrameSetup } from '../../portable/setup';
import { ALTREF_FRAME, LAST_FRAME } from '../../portable/syntax/constants';
import { defaultCdfs, inheritCdfs } from '../../syntax/cdfs';
import { frameObu } from '../../syntax/frame-header';
import type { Sequence } from '../../syntax/sequence';
import { MV_JOINT, TXB_SKIP } from '../../syntax/tables/cdf-offsets';
import { INTER_CDFS } from '../../syntax/tables/default-cdfs';
import { OBMC_MASKS, SUBPEL_FILTERS, WARPED_FILTERS } from '../../syntax/tables/inter';
import { codeFrame, finish, NO_EMPHASIS } from '../frame-coder';
import { FrameBuffer, geometryOf } from '../picture';
import { heapFor, Workspace, type Fields } from '../workspace';
import type { FrameJob, FrameResult, Reference, SavedMotion, Surroundings } from './job';
import { loadVideoModule } from './module';
import { motionSources } from './motion-sources';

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
  picture: FrameBuffer;
  /** Of the reference that it holds. */
  orderHint: number | undefined;
  filled: boolean;
}

/** Codes frames. A result depends on its job alone, not on which frames the same encoder has coded before. */
export class FrameEncoder {
  private readonly options: FrameEncoderOptions;
  private readonly workspace: Workspace<VideoModule>;
  private readonly tables: MotionTables;
  private readonly source: FrameBuffer;
  private readonly recon: FrameBuffer;
  private readonly scratch: FrameBuffer;
  private readonly maps: number;
  private readonly stores: Store[];
  /** What the denoiser looks at. While a frame is coded, their memory is the arena. */
  private readonly neighbours: FrameBuffer[];

  constructor(options: FrameEncoderOptions) {
    const { sequence, simd } = options;
    const geometry = geometryOf(sequence, REFERENCE_BORDER);
    // Besides those, the source, the reconstruction, the scratch picture, half a picture of maps, and small things.
    const heap = heapFor((STORES + MAX_NEIGHBOURS + 3.56) * geometry.size, simd);
    const workspace = new Workspace(heap, loadVideoModule(heap), sequence.bitDepth);
    const picture = (): FrameBuffer => new FrameBuffer(workspace, geometry);
    this.options = options;
    this.workspace = workspace;
    this.tables = {
      filters: heap.put(Int16Array.from(SUBPEL_FILTERS)),
      warpFilters: heap.put(Int16Array.from(WARPED_FILTERS)),
      masks: heap.put(Uint8Array.from(OBMC_MASKS)),
    };
    this.source = picture();
    this.recon = picture();
    this.scratch = picture();
    this.maps = heap.alloc(geometry.size / 2);
    this.stores = Array.from({ length: STORES }, () => ({ picture: picture(), orderHint: undefined, filled: false }));
    this.neighbours = Array.from({ length: MAX_NEIGHBOURS }, picture);
  }

  /** The frame, averaged with those around it. */
  denoise(frame: Frame, { sides, step }: Surroundings): Frame {
    const { workspace, source, scratch, neighbours } = this;
    sides.flat().forEach((other, i) => neighbours[i].load(other));
    source.load(frame);
    const record = workspace.putRecord(DenoiserSetup, {
      shape: source.geometry.shape,
      places: workspace.places,
      tables: this.tables,
      source: source.address,
      output: scratch.address,
      step: step * 2 ** (workspace.bitDepth - 8),
      neighbours: neighbours.map(({ address }) => address),
      distances: sides.flatMap((side) => side.map((_, i) => i + 1)),
    });
    workspace.kernels.denoise(this.maps, source.geometry.size / 2, record);
    return scratch.toFrame(this.options.sequence);
  }

  /** Codes a frame whose references have been coded, here or elsewhere. */
  encode(job: FrameJob): FrameResult {
    const { source, scratch, maps } = this;
    const { sequence } = this.options;
    const { header, switches, qIndices, lambdas } = job;
    source.load(job.frame);
    this.retain(job.retained);
    const references = this.loadReferences(job);
    const store = this.vacancy(header.orderHint);
    // The last filter to run writes straight into the store.
    const [recon, output] = switches.cdefTrials ? [this.recon, store.picture] : [store.picture, this.recon];
    const inherited = header.inter && job.references.at(header.inter.primaryReference)?.data?.cdfs;
    const { tiles, filters, cdfs, shown } = finish(
      codeFrame(this.workspace, {
        sequence,
        header,
        switches,
        qIndices,
        lambdas,
        emphasis: job.importance && { ...NO_EMPHASIS, importance: this.put('importance', job.importance) },
        sliced: false,
        needsPicture: job.referenced || job.reconstructed,
        pictures: { source, recon, scratch, output, maps },
        cdfs: inherited ? inheritCdfs(inherited) : defaultCdfs(header.baseQIndex, INTER_CDFS),
        open: (setup) => this.open(job, setup, references),
      }),
    );
    // Copies have distributions of their own for their vectors, which no later frame uses.
    if (header.intraBlockCopy) cdfs.set(defaultCdfs(0).subarray(MV_JOINT, TXB_SKIP), MV_JOINT);
    const motion = header.inter && sequence.temporalMvs && job.referenced ? this.saveMotion(job) : undefined;
    return {
      data: frameObu(sequence, header, filters, tiles),
      reference: job.referenced ? { samples: this.save(store, shown), cdfs, motion } : undefined,
      shown: job.reconstructed ? shown.toFrame(sequence) : undefined,
    };
  }

  /** The addresses, by name, of the references that are searched. */
  private loadReferences({ references, singles }: FrameJob): number[] {
    const addresses: number[] = [];
    for (const name of singles) addresses[name] = this.load(references[name - LAST_FRAME]).address;
    return addresses;
  }

  private open(job: FrameJob, frame: Fields<FrameSetup>, references: number[]): void {
    const { workspace, neighbours, maps } = this;
    const { kernels, heap } = workspace;
    const { orderHint, inter } = job.header;
    const arena = [neighbours[0].address, MAX_NEIGHBOURS * neighbours[0].geometry.size] as const;
    if (!inter) return kernels.openKeyFrame(...arena, workspace.putRecord(FrameSetup, frame));
    const [pastGuide, futureGuide = pastGuide] = job.guides.map(({ distance, vectors }, i) => ({
      distance,
      vectors: this.put(`guide ${i}`, vectors),
    }));
    const { temporalMvs = false } = this.options.sequence;
    const record = workspace.putRecord(InterSetup, {
      frame,
      tables: this.tables,
      references,
      distances: [0, ...job.references.map((reference) => orderHint - reference.orderHint)],
      temporalMvs,
      highPrecision: inter.highPrecisionMvs,
      singles: job.singles,
      pairs: job.pairs.flat(),
      pastGuide,
      futureGuide,
    });
    kernels.openInterFrame(...arena, record);
    for (const { trajectories, frames, sign } of motionSources(orderHint, job.references)) {
      heap.u8.set(trajectories, maps);
      kernels.carryMotion(maps, frames, sign);
    }
  }

  /** Copies a table to the buffer with this name, and returns its address. */
  private put(name: string, { buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.workspace.buffer(name, byteLength);
    this.workspace.heap.u8.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }

  private saveMotion({ references }: FrameJob): SavedMotion {
    const { heap, kernels } = this.workspace;
    const trajectories = heap.u8.slice(this.maps, this.maps + kernels.saveMotion(this.maps));
    return { trajectories, altOrderHint: references[ALTREF_FRAME - LAST_FRAME].orderHint };
  }

  private load({ orderHint, data }: Reference): FrameBuffer {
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
  private save(store: Store, shown: FrameBuffer): Uint8Array | undefined {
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
