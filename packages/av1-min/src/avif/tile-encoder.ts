import { convertFrame, packedSize, type Frame, type Service } from '@x/core';
import { moved, type Heap } from '@x/core/kit';
import { arenaBytes, codeFrame, finish } from '../encoding/frame-coder';
import { FrameBuffer, geometryOf } from '../encoding/picture';
import { heapFor, Workspace } from '../encoding/workspace';
import type { PictureModule } from '../plain/picture';
import { FrameSetup } from '../portable/setup';
import type { Switches } from '../portable/switches';
import { defaultCdfs } from '../syntax/cdfs';
import type { FrameHeader, LoopFilters } from '../syntax/frame-header';
import type { Sequence } from '../syntax/sequence';
import { planTiles } from '../syntax/tiles';
import { alphaOf } from './input';
import { quantiserMatrices, type Tuning } from './tuning';

const BORDER = 16;
/** In superblocks, the largest picture that is one tile. */
export const SINGLE_TILE_AREA = 400;
/** Four pictures and the filters' maps, in 4:4:4 and at the most wasteful shape. Only what is touched costs memory. */
const CAPACITY = 4.5 * 6 * (64 + 2 * BORDER) * (64 * SINGLE_TILE_AREA + 2 * BORDER);
const IMPORTANCE_BYTES = 4 * 64 * SINGLE_TILE_AREA;
const ARENA_BYTES = /* @__PURE__ */ arenaBytes(64, 64 * SINGLE_TILE_AREA);

/** Binds a module to a heap. */
export type ModuleLoader = (heap: Heap) => PictureModule | Promise<PictureModule>;

/** What a {@link TileEncoder} is made for. */
export interface TileEncoderOptions {
  bitDepth: number;
  simd: boolean;
}

/** One tile of a still picture. It is plain data. */
export interface TileJob {
  /** The tile's part of the input, in the input's format. */
  frame: Frame;
  /** Whether it is the alpha channel of that which is coded. */
  alpha: boolean;
  sequence: Sequence;
  header: FrameHeader;
  switches: Switches;
  emphasis: Tuning['emphasis'];
  lambda: number;
  /** Present if other tiles share the frame header. */
  fixedFilters: LoopFilters | undefined;
}

/** A tile's bytes, and the filter parameters that they assume. */
export interface CodedTile {
  data: Uint8Array;
  filters: LoopFilters;
}

/**
 * Codes tiles as if each were a picture. Nothing is predicted across a tile's edge, and nothing refers to a still
 * picture, so it does no harm that the loop filters are chosen without seeing the other side.
 */
export class TileEncoder {
  private readonly workspace: Workspace;
  private readonly memory: number;
  private readonly arena: number;
  private readonly importance: number;
  private readonly matrices: number;
  /** For a tile in the format that is coded. */
  private buffer = new Uint8Array();

  private constructor(heap: Heap, module: PictureModule, bitDepth: number) {
    this.workspace = new Workspace(heap, module, bitDepth);
    this.memory = heap.alloc(CAPACITY);
    this.arena = heap.alloc(ARENA_BYTES);
    this.importance = heap.alloc(IMPORTANCE_BYTES);
    this.matrices = heap.put(quantiserMatrices());
  }

  static async open(load: ModuleLoader, { bitDepth, simd }: TileEncoderOptions): Promise<TileEncoder> {
    const heap = heapFor(CAPACITY + ARENA_BYTES + IMPORTANCE_BYTES, simd);
    return new TileEncoder(heap, await load(heap), bitDepth);
  }

  /**
   * Codes a tile in short steps, each of which yields the number of superblocks just finished.
   * `onShown` gets what a decoder would show of the tile alone.
   */
  *steps(
    { frame, alpha, sequence, header, switches, emphasis, lambda, fixedFilters }: TileJob,
    onShown?: (frame: Frame) => void,
  ): Generator<number, CodedTile> {
    const { workspace, memory } = this;
    const { width, height } = frame;
    const geometry = geometryOf({ ...sequence, width, height }, BORDER);
    const [source, recon, scratch, output] = [0, 1, 2, 3].map(
      (i) => new FrameBuffer(workspace, geometry, memory + i * geometry.size),
    );
    const size = packedSize({ ...sequence, width, height });
    if (this.buffer.length < size) this.buffer = new Uint8Array(size);
    source.load(convertFrame(alpha ? alphaOf(frame) : frame, { ...sequence, buffer: this.buffer }));
    const tiling = planTiles(width, height);
    const qIndices = new Array<number>(tiling.columns[1] * tiling.rows[1]).fill(header.baseQIndex);
    const { tiles, filters, shown } = yield* codeFrame(workspace, {
      sequence,
      header: { ...header, tiling },
      switches,
      pictures: { source, recon, scratch, output, maps: memory + 4 * geometry.size },
      cdfs: defaultCdfs(header.baseQIndex),
      qIndices,
      lambdas: qIndices.map(() => lambda),
      emphasis: emphasis && { ...emphasis, importance: this.importance },
      matrices: header.matrices ? this.matrices : undefined,
      fixedFilters,
      needsPicture: onShown !== undefined,
      sliced: true,
      open: (setup) => workspace.kernels.openKeyFrame(this.arena, ARENA_BYTES, workspace.putRecord(FrameSetup, setup)),
    });
    onShown?.(shown.toFrame({ ...sequence, width, height }));
    return { data: tiles[0], filters };
  }
}

/** Lets a worker code tiles. It hands each frame's memory back. */
export function tileService(
  load: ModuleLoader,
): Service<TileEncoderOptions, { encode(job: TileJob): Promise<[CodedTile, Uint8Array]> }> {
  return {
    name: 'av1/tiles',
    create(options) {
      let encoder: Promise<TileEncoder> | undefined;
      return {
        async encode(job) {
          const tile = finish((await (encoder ??= TileEncoder.open(load, options))).steps(job));
          const buffer = new Uint8Array(job.frame.planes[0].data.buffer);
          return moved<[CodedTile, Uint8Array]>([tile, buffer], [buffer]);
        },
      };
    },
  };
}
