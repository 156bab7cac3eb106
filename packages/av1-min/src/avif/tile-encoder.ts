import { convertFrame, type Frame, type Service } from '@x/core';
import { codeFrame, finish } from '../frame-coder';
import { Geometry, Picture } from '../reconstruct/picture';
import { lambdaOf } from '../search/residual-coder';
import type { Switches } from '../switches';
import { defaultCdfs } from '../syntax/cdfs';
import type { FrameHeader, LoopFilters } from '../syntax/frame-header';
import type { Sequence } from '../syntax/sequence';
import { planTiles } from '../syntax/tiles';
import { Workspace } from '../workspace';

const BORDER = 16;
/** In superblocks, the largest picture that is one tile. */
export const SINGLE_TILE_AREA = 400;
/** Four pictures and the filters' maps, in 4:4:4 and at the most wasteful shape. Only what is touched costs memory. */
const CAPACITY = 4.5 * 6 * (64 + 2 * BORDER) * (64 * SINGLE_TILE_AREA + 2 * BORDER);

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
  /** Present if other tiles share the frame header. */
  fixedFilters: LoopFilters | undefined;
}

/** A tile's bytes, and the filter parameters that they assume. */
export interface CodedTile {
  data: Uint8Array;
  filters: LoopFilters;
}

function alphaOf(frame: Frame): Frame {
  const { width, height, planes } = frame;
  const { data: pixels, stride } = planes[0];
  const data = frame.bitDepth > 8 ? new Uint16Array(width * height) : new Uint8Array(width * height);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) data[y * width + x] = pixels[y * stride + 4 * x + 3];
  return {
    ...frame,
    format: 'I400',
    colorSpace: { fullRange: true },
    planes: [{ data, width, height, stride: width }],
  };
}

/**
 * Codes tiles as if each were a picture. Nothing is predicted across a tile's edge, and nothing refers to a still
 * picture, so it does no harm that the loop filters are chosen without seeing the other side.
 */
export class TileEncoder {
  private readonly workspace: Workspace;
  private readonly memory: number;

  constructor({ bitDepth, simd }: TileEncoderOptions) {
    this.workspace = new Workspace(CAPACITY, bitDepth, simd);
    this.memory = this.workspace.heap.alloc(CAPACITY);
  }

  /** Codes a tile in short steps, each of which yields the number of superblocks just finished. */
  *steps({ frame, alpha, sequence, header, switches, fixedFilters }: TileJob): Generator<number, CodedTile> {
    const { workspace, memory } = this;
    const { width, height } = frame;
    const geometry = new Geometry({ ...sequence, width, height }, BORDER);
    const [source, recon, scratch, output] = [0, 1, 2, 3].map(
      (i) => new Picture(workspace, geometry, memory + i * geometry.size),
    );
    source.load(convertFrame(alpha ? alphaOf(frame) : frame, sequence));
    const tiling = planTiles(width, height);
    const qIndices = new Array<number>(tiling.columns[1] * tiling.rows[1]).fill(header.baseQIndex);
    const { tiles, filters } = yield* codeFrame(workspace, {
      sequence,
      header: { ...header, tiling },
      switches,
      pictures: { source, recon, scratch, output, maps: memory + 4 * geometry.size },
      cdfs: defaultCdfs(header.baseQIndex),
      qIndices,
      lambdas: qIndices.map((qIndex) => lambdaOf(qIndex, sequence.bitDepth)),
      fixedFilters,
      needsPicture: false,
      sliced: true,
    });
    return { data: tiles[0], filters };
  }

  /** Codes a tile at once. */
  encode(job: TileJob): CodedTile {
    return finish(this.steps(job));
  }
}

/** Lets a worker code tiles. */
export const tileService: Service<TileEncoderOptions, TileEncoder> = {
  name: 'av1/tiles',
  create: (options) => new TileEncoder(options),
};
