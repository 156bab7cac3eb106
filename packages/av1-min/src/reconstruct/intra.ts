import { EDGE_BIT_DEPTH, EDGE_SIZE, PRED_SIZE, UPSAMPLE } from '../layout';
import type { PictureKernels } from '../picture-kernels';
import { ABOVE_RIGHT, BELOW_LEFT, type Block } from '../syntax/block';
import { DC_PRED, PAETH_PRED, SMOOTH_H_PRED, SMOOTH_PRED, SMOOTH_V_PRED, UV_CFL_PRED } from '../syntax/constants';
import { isDirectional } from '../syntax/modes';
import type { Residual } from '../syntax/residual';
import type { Tile } from '../syntax/tile';
import { INTRA_DERIVATIVE, INTRA_FILTER_TAPS, MODE_TO_ANGLE, SMOOTH_WEIGHTS } from '../tables/intra';
import type { Workspace } from '../workspace';
import type { Picture } from './picture';

/** How an edge is prepared (sections 7.11.2.9 and 7.11.2.10), by width plus height and the angle to its normal. */
function edgeTreatment(size: number, smooth: boolean, angle: number): number {
  if (angle < 40 && size <= (smooth ? 8 : 16)) return UPSAMPLE;
  if (smooth) {
    if (size <= 8) return angle >= 64 ? 2 : 1;
    if (size <= 16) return angle >= 48 ? 2 : angle >= 20 ? 1 : 0;
    return size > 24 || angle >= 4 ? 3 : 0;
  }
  if (size <= 16) return size > 8 || angle >= 56 ? 1 : 0;
  if (size > 32 || angle >= 32) return 3;
  if (size > 24) return angle >= 4 ? 2 : 1;
  return angle >= 16 ? 2 : angle >= 8 ? 1 : 0;
}

function isSmooth(block: Block | undefined, plane: number): boolean {
  if (!block || block.isInter) return false;
  const mode = plane ? block.uvMode : block.yMode;
  return mode >= SMOOTH_PRED && mode <= SMOOTH_H_PRED;
}

/** Predicts one transform block at a time from its edges. */
export class IntraPredictor {
  /** The luma that chroma is predicted from. */
  readonly contrast: number;
  private readonly kernels: PictureKernels;
  private readonly work: number;
  private readonly u16: Uint16Array;
  private readonly bitDepth: number;
  /** For each plane. */
  private readonly edges: number[];
  private readonly weights: number;
  private readonly derivatives: number;
  private readonly taps: number;
  private smoothNeighbor = false;
  private width = 0;
  private height = 0;

  constructor(workspace: Workspace) {
    const { heap, kernels, work, bitDepth } = workspace;
    this.kernels = kernels;
    this.work = work;
    this.u16 = heap.u16;
    this.bitDepth = bitDepth;
    this.contrast = workspace.buffer('luma contrast', PRED_SIZE);
    this.edges = [0, 1, 2].map((plane) => workspace.buffer(`edges ${plane}`, EDGE_SIZE));
    for (const edges of this.edges) heap.i32[(edges + EDGE_BIT_DEPTH) >> 2] = bitDepth;
    this.weights = workspace.table('smooth weights', () => Uint8Array.from(SMOOTH_WEIGHTS));
    this.derivatives = workspace.table('derivatives', () => Uint16Array.from(INTRA_DERIVATIVE));
    const byTap = (i: number): number => INTRA_FILTER_TAPS[i - (i % 56) + 7 * (i & 7) + ((i % 56) >> 3)];
    this.taps = workspace.table('filter intra', () => Int16Array.from(INTRA_FILTER_TAPS, (_, i) => byTap(i)));
  }

  /** Gathers from `picture` the edges of a transform block, or with an `index` of -1, of the whole block. */
  gather(tile: Tile, picture: Picture, block: Block, residual: Residual, index: number): void {
    const { plane } = residual;
    const { bounds } = tile;
    const shift = plane && tile.subsampling;
    const width = (this.width = 1 << (index < 0 ? residual.widthLog2 : residual.txWidthLog2));
    const height = (this.height = 1 << (index < 0 ? residual.heightLog2 : residual.txHeightLog2));
    const offsetX = index > 0 ? residual.offsetX(index) : 0;
    const offsetY = index > 0 ? residual.offsetY(index) : 0;
    const x = residual.x + offsetX;
    const y = residual.y + offsetY;
    const neighbors = plane ? block.chromaNeighbors : block.neighbors;
    const aboveRight = offsetX + width < 1 << residual.widthLog2 || (offsetY === 0 && neighbors & ABOVE_RIGHT);
    const belowLeft = offsetX === 0 && (offsetY + height < 1 << residual.heightLog2 || neighbors & BELOW_LEFT);
    const extra = Math.min(width, height);
    const above =
      y > (4 * bounds.top) >> shift ? Math.min(width + (aboveRight ? extra : 0), ((4 * bounds.right) >> shift) - x) : 0;
    const left =
      x > (4 * bounds.left) >> shift
        ? Math.min(height + (belowLeft ? extra : 0), ((4 * bounds.bottom) >> shift) - y)
        : 0;
    this.kernels.gatherEdges(
      this.edges[plane],
      picture.at(plane, x, y),
      picture.planes[plane].stride,
      width,
      height,
      above,
      left,
    );
    this.smoothNeighbor =
      isSmooth(tile.blockAt((block.row & ~shift) - 1, block.column | shift), plane) ||
      isSmooth(tile.blockAt(block.row | shift, (block.column & ~shift) - 1), plane);
  }

  /** Prepares chroma from luma for a block whose luma is in `picture`. */
  gatherLuma(tile: Tile, picture: Picture, luma: Residual, chroma: Residual): void {
    const shift = tile.subsampling;
    const width = 1 << chroma.widthLog2;
    const height = 1 << chroma.heightLog2;
    const validWidth = ((luma.x + (luma.columns << luma.txWidthLog2)) >> shift) - chroma.x;
    const validHeight = ((luma.y + ((luma.count / luma.columns) << luma.txHeightLog2)) >> shift) - chroma.y;
    const from = picture.at(0, chroma.x << shift, chroma.y << shift);
    this.kernels.lumaContrast(
      this.contrast,
      from,
      picture.planes[0].stride,
      width,
      height,
      validWidth,
      validHeight,
      shift,
    );
  }

  /** Predicts a plane by the block's modes, from the edges last gathered for it. */
  predict(dst: number, block: Block, plane: number): void {
    const { kernels } = this;
    const edges = this.edges[plane];
    const mode = plane ? block.uvMode : block.yMode;
    if (isDirectional(mode)) {
      const angle = MODE_TO_ANGLE[mode] + 3 * (plane ? block.uvAngle : block.yAngle);
      const size = this.width + this.height;
      const above = edgeTreatment(size, this.smoothNeighbor, Math.abs(angle - 90));
      const left = edgeTreatment(size, this.smoothNeighbor, Math.abs(angle - 180));
      kernels.predictDirectional(dst, edges, angle, this.derivatives, above, left, this.work);
    } else if (plane === 0 && block.filterIntra >= 0) {
      kernels.predictRecursive(dst, edges, this.taps + 112 * block.filterIntra);
    } else if (mode === DC_PRED) {
      kernels.predictDc(dst, edges);
    } else if (mode === PAETH_PRED) {
      kernels.predictPaeth(dst, edges);
    } else if (mode === UV_CFL_PRED) {
      const alpha = plane === 1 ? block.cflAlphaU : block.cflAlphaV;
      kernels.predictFromLuma(dst, this.contrast, this.dc(dst, plane), alpha, this.width, this.height, this.bitDepth);
    } else {
      kernels.predictSmooth(dst, edges, this.weights, mode === SMOOTH_PRED ? 1 : mode === SMOOTH_V_PRED ? 2 : 0);
    }
  }

  /** The value of a plane's DC prediction, which it leaves in `dst`. */
  dc(dst: number, plane: number): number {
    this.kernels.predictDc(dst, this.edges[plane]);
    return this.u16[dst >> 1];
  }
}
