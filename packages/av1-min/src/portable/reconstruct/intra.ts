import { Context } from '../context';
import { EDGE_BIT_DEPTH, EDGE_SIZE, PRED_SIZE, UPSAMPLE } from '../layout';
import { Places } from '../setup';
import { ABOVE_RIGHT, BELOW_LEFT, Block } from '../syntax/block';
import { DC_PRED, PAETH_PRED, SMOOTH_H_PRED, SMOOTH_PRED, SMOOTH_V_PRED, UV_CFL_PRED } from '../syntax/constants';
import { isDirectional } from '../syntax/modes';
import { Residual } from '../syntax/residual';
import { Tile } from '../syntax/tile';
import { Picture } from './picture';

export const MODE_TO_ANGLE: readonly i32[] = [0, 90, 180, 45, 135, 113, 157, 203, 67];

/** How an edge is prepared (sections 7.11.2.9 and 7.11.2.10), by width plus height and the angle to its normal. */
function edgeTreatment(size: i32, smooth: boolean, angle: i32): i32 {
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

function isSmooth(block: Block | null, plane: i32): boolean {
  if (!block || block.isInter) return false;
  const mode = plane ? block.uvMode : block.yMode;
  return mode >= SMOOTH_PRED && mode <= SMOOTH_H_PRED;
}

/** Predicts one transform block at a time from its edges. */
export class IntraPredictor {
  /** The luma that chroma is predicted from. */
  readonly contrast: i32;
  private readonly machine: Machine;
  private readonly places: Places;
  private readonly bitDepth: i32;
  /** Those of each plane, one after another. */
  private readonly edges: i32;
  private smoothNeighbour: boolean = false;
  private width: i32 = 0;
  private height: i32 = 0;

  constructor(context: Context) {
    const { machine, bitDepth } = context;
    const edges = context.reserve(3 * EDGE_SIZE);
    for (let plane = 0; plane < 3; plane++) machine.i32[(edges + plane * EDGE_SIZE + EDGE_BIT_DEPTH) >> 2] = bitDepth;
    this.machine = machine;
    this.places = context.places;
    this.bitDepth = bitDepth;
    this.contrast = context.reserve(PRED_SIZE);
    this.edges = edges;
  }

  /** Gathers from `picture` the edges of a transform block, or with an `index` of -1, of the whole block. */
  gather(tile: Tile, picture: Picture, block: Block, residual: Residual, index: i32): void {
    const { plane } = residual;
    const { bounds } = tile;
    const shift = plane && tile.subsampling;
    const width = (this.width = 1 << (index < 0 ? residual.widthLog2 : residual.txWidthLog2));
    const height = (this.height = 1 << (index < 0 ? residual.heightLog2 : residual.txHeightLog2));
    const offsetX = index > 0 ? residual.offsetX(index) : 0;
    const offsetY = index > 0 ? residual.offsetY(index) : 0;
    const x = residual.x + offsetX;
    const y = residual.y + offsetY;
    const neighbours = plane ? block.chromaNeighbours : block.neighbours;
    const aboveRight = offsetX + width < 1 << residual.widthLog2 || (offsetY === 0 && (neighbours & ABOVE_RIGHT) !== 0);
    const belowLeft = offsetX === 0 && (offsetY + height < 1 << residual.heightLog2 || (neighbours & BELOW_LEFT) !== 0);
    const extra = Math.min(width, height);
    const above =
      y > (4 * bounds.top) >> shift ? Math.min(width + (aboveRight ? extra : 0), ((4 * bounds.right) >> shift) - x) : 0;
    const left =
      x > (4 * bounds.left) >> shift
        ? Math.min(height + (belowLeft ? extra : 0), ((4 * bounds.bottom) >> shift) - y)
        : 0;
    this.machine.gatherEdges(
      this.edges + plane * EDGE_SIZE,
      picture.at(plane, x, y),
      picture.planes[plane].stride,
      width,
      height,
      above,
      left,
    );
    this.smoothNeighbour =
      isSmooth(tile.blockAt((block.row & ~shift) - 1, block.column | shift), plane) ||
      isSmooth(tile.blockAt(block.row | shift, (block.column & ~shift) - 1), plane);
  }

  /** Prepares chroma from luma for a block whose luma is in `picture`. */
  gatherLuma(tile: Tile, picture: Picture, luma: Residual, chroma: Residual): void {
    const shift = tile.subsampling;
    const width = 1 << chroma.widthLog2;
    const height = 1 << chroma.heightLog2;
    const validWidth = ((luma.x + (luma.columns << luma.txWidthLog2)) >> shift) - chroma.x;
    const validHeight = ((luma.y + (((luma.count / luma.columns) | 0) << luma.txHeightLog2)) >> shift) - chroma.y;
    const from = picture.at(0, chroma.x << shift, chroma.y << shift);
    this.machine.lumaContrast(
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
  predict(dst: i32, block: Block, plane: i32): void {
    const { machine, places } = this;
    const edges = this.edges + plane * EDGE_SIZE;
    const mode = plane ? block.uvMode : block.yMode;
    if (isDirectional(mode)) {
      const angle = MODE_TO_ANGLE[mode] + 3 * (plane ? block.uvAngle : block.yAngle);
      const size = this.width + this.height;
      const above = edgeTreatment(size, this.smoothNeighbour, Math.abs(angle - 90));
      const left = edgeTreatment(size, this.smoothNeighbour, Math.abs(angle - 180));
      machine.predictDirectional(dst, edges, angle, places.derivatives, above, left, places.work);
    } else if (plane === 0 && block.filterIntra >= 0) {
      machine.predictRecursive(dst, edges, places.filterIntraTaps + 112 * block.filterIntra);
    } else if (mode === DC_PRED) {
      machine.predictDc(dst, edges);
    } else if (mode === PAETH_PRED) {
      machine.predictPaeth(dst, edges);
    } else if (mode === UV_CFL_PRED) {
      const alpha = plane === 1 ? block.cflAlphaU : block.cflAlphaV;
      machine.predictFromLuma(dst, this.contrast, this.dc(dst, plane), alpha, this.width, this.height, this.bitDepth);
    } else {
      machine.predictSmooth(
        dst,
        edges,
        places.smoothWeights,
        mode === SMOOTH_PRED ? 1 : mode === SMOOTH_V_PRED ? 2 : 0,
      );
    }
  }

  /** The value of a plane's DC prediction, which it leaves in `dst`. */
  dc(dst: i32, plane: i32): i32 {
    this.machine.predictDc(dst, this.edges + plane * EDGE_SIZE);
    return this.machine.u16[dst >> 1];
  }
}
