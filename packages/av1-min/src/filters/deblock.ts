import { DEBLOCK_CHROMA, DEBLOCK_HORIZONTAL } from '../layout';
import { clamp } from '../math';
import { acStep } from '../quantizer';
import type { Picture } from '../reconstruct/picture';
import { remember } from '../remember';
import type { Block } from '../syntax/block';
import type { FrameHeader } from '../syntax/frame-header';
import type { Residual } from '../syntax/residual';
import type { Workspace } from '../workspace';

/** The levels that usually suit a quantiser, for luma and chroma. */
export function guessDeblockLevels({ baseQIndex, inter }: FrameHeader): number[] {
  const step = acStep(baseQIndex);
  const luma = clamp(Math.round((inter ? 0.38 : 0.34) * step ** 0.75), 0, 63);
  const chroma = Math.round((inter ? 0.5 : 0.75) * luma);
  return [luma, luma, chroma, chroma];
}

/** Collects the edges of a picture's transform blocks, chooses the filter levels and filters. */
export class Deblocker {
  private readonly workspace: Workspace;
  private readonly recon: Picture;
  /** For luma and then chroma: a map of the vertical edges, and one of the horizontal edges. */
  private readonly maps: number;
  private readonly mapStride: number;
  private readonly mapSize: number;

  /** The maps take at most a quarter of the size of a picture. */
  constructor(workspace: Workspace, recon: Picture, maps: number) {
    this.workspace = workspace;
    this.recon = recon;
    this.maps = maps;
    this.mapStride = recon.planes[0].stride >> 3;
    this.mapSize = this.mapStride * (recon.planes[0].rows >> 2);
  }

  /** Notes the edges of a block in luma or in chroma. */
  note(block: Block, { plane, x, y, widthLog2, heightLog2, txWidthLog2, txHeightLog2 }: Residual): void {
    const { mapStride, mapSize } = this;
    const largest = plane ? 2 : 3;
    const at = this.maps + 2 * plane * mapSize + (y >> 2) * mapStride + (x >> 2);
    // A skipped inter block has no edges inside.
    const seamless = block.skip && block.isInter;
    this.workspace.kernels.markEdges(
      at,
      at + mapSize,
      mapStride,
      1 << (widthLog2 - 2),
      1 << (heightLog2 - 2),
      1 << ((seamless ? widthLog2 : txWidthLog2) - 2),
      1 << ((seamless ? heightLog2 : txHeightLog2) - 2),
      Math.min(txWidthLog2 - 1, largest),
      Math.min(txHeightLog2 - 1, largest),
    );
  }

  /** Improves on guessed levels, by up to `trials` further measurements of each plane in `scratch`. */
  search(guesses: number[], trials: number, source: Picture, scratch: Picture): number[] {
    if (trials === 0) return guesses;
    const [luma, u = 0, v = 0] = this.recon.planes.map(({ width, height }, plane) => {
      const errors = new Map<number, number>();
      const errorAt = (level: number): number =>
        remember(errors, level, () => {
          scratch.copyPlane(this.recon, plane);
          this.filterPlane(scratch, plane, level);
          return this.workspace.error(source, scratch, plane, { x: 0, y: 0, width, height });
        });
      let best = guesses[plane + 1];
      for (let step = -Math.max(2, best >> 1), turns = 0, i = 0; i < trials && step; i++) {
        const level = clamp(best + step, 0, 63);
        if (errorAt(level) < errorAt(best)) [best, turns] = [level, 1];
        else step = turns++ & 1 ? (step / -2) | 0 : -step;
      }
      return best;
    });
    return luma ? [luma, luma, u, v] : [0, 0, 0, 0];
  }

  /** Filters the reconstruction. */
  apply(levels: number[]): void {
    this.recon.planes.forEach((_, plane) => this.filterPlane(this.recon, plane, levels[plane + 1]));
  }

  private filterPlane(picture: Picture, plane: number, level: number): void {
    if (level === 0) return;
    const { kernels, bitDepth, work } = this.workspace;
    const { width, height, stride } = picture.planes[plane];
    for (let pass = 0; pass < 2; pass++) {
      const map = this.maps + ((plane ? 2 : 0) + pass) * this.mapSize;
      const settings = level | (plane ? DEBLOCK_CHROMA : 0) | (pass ? DEBLOCK_HORIZONTAL : 0);
      kernels.deblockPlane(
        picture.at(plane, 0, 0),
        stride,
        map,
        this.mapStride,
        (width + 3) >> 2,
        (height + 3) >> 2,
        settings,
        bitDepth,
        work,
      );
    }
  }
}
