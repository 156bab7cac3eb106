import { clamp } from '@x/presets/portable/math';
import { DEBLOCK_CHROMA, DEBLOCK_HORIZONTAL } from '../../portable/layout';
import { EdgeMaps } from '../../portable/reconstruct/filter-maps';
import type { FrameHeader } from '../../syntax/frame-header';
import type { FrameBuffer } from '../picture';
import { acStep } from '../quantiser';
import { remember } from '../remember';
import type { Workspace } from '../workspace';

/** The levels that usually suit a quantiser, for luma and chroma. */
export function guessDeblockLevels({ baseQIndex, inter, matrices }: FrameHeader): number[] {
  const step = acStep(baseQIndex);
  // With matrices the eye is the judge, and the filter takes more texture from it than blocking.
  const luma = clamp(Math.round((matrices ? 0.17 : inter ? 0.38 : 0.34) * step ** 0.75), 0, 63);
  const chroma = Math.round((inter ? 0.5 : 0.75) * luma);
  return [luma, luma, chroma, chroma];
}

/** Chooses the filter levels of a picture whose edges have been noted, and filters. */
export class Deblocker {
  private readonly workspace: Workspace;
  private readonly recon: FrameBuffer;
  private readonly edges: EdgeMaps;

  constructor(workspace: Workspace, recon: FrameBuffer, maps: number) {
    this.workspace = workspace;
    this.recon = recon;
    this.edges = new EdgeMaps(recon.planes[0], maps);
  }

  /** Improves on guessed levels, by up to `trials` further measurements of each plane in `scratch`. */
  search(guesses: number[], trials: number, source: FrameBuffer, scratch: FrameBuffer): number[] {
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

  private filterPlane(picture: FrameBuffer, plane: number, level: number): void {
    if (level === 0) return;
    const { kernels, bitDepth, work } = this.workspace;
    const { width, height, stride } = picture.planes[plane];
    for (let pass = 0; pass < 2; pass++) {
      const map = this.edges.mapOf(plane, pass);
      const settings = level | (plane ? DEBLOCK_CHROMA : 0) | (pass ? DEBLOCK_HORIZONTAL : 0);
      kernels.deblockPlane(
        picture.at(plane, 0, 0),
        stride,
        map,
        this.edges.stride,
        (width + 3) >> 2,
        (height + 3) >> 2,
        settings,
        bitDepth,
        work,
      );
    }
  }
}
