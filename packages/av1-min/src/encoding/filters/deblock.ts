import { clamp } from '@x/presets/portable/math';
import { DEBLOCK_CHROMA, DEBLOCK_HORIZONTAL } from '../../portable/layout';
import { EdgeMaps } from '../../portable/reconstruct/filter-maps';
import type { Switches } from '../../portable/switches';
import type { FrameHeader } from '../../syntax/frame-header';
import type { FrameBuffer } from '../picture';
import { acStep } from '../quantiser';
import { remember } from '../remember';
import type { Area, Workspace } from '../workspace';

/** How many rows beyond an area its filtering and measuring may read. */
const REACH = 8;
const BAND_ROWS = 32;

/** All of a plane, or one in `spacing` of its bands. Bands are offset by half, so that large blocks' edges fall inside them. */
function bandsOf(width: number, height: number, spacing: number): Area[] {
  const pitch = spacing * BAND_ROWS;
  if (spacing === 1 || height < pitch) return [{ x: 0, y: 0, width, height }];
  const count = Math.floor((height - 1.5 * BAND_ROWS) / pitch) + 1;
  return Array.from({ length: count }, (_, i) => ({ x: 0, y: BAND_ROWS / 2 + i * pitch, width, height: BAND_ROWS }));
}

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

  /** Improves on guessed levels, by up to `deblockTrials` further measurements of each plane in `scratch`. */
  search(guesses: number[], switches: Switches, source: FrameBuffer, scratch: FrameBuffer): number[] {
    const { deblockTrials: trials, deblockSpacing } = switches;
    if (trials === 0) return guesses;
    const [luma, u = 0, v = 0] = this.recon.planes.map(({ width, height }, plane) => {
      const bands = bandsOf(width, height, deblockSpacing);
      const errors = new Map<number, number>();
      const errorAt = (level: number): number =>
        remember(errors, level, () =>
          bands.reduce((sum, band) => {
            scratch.copyRows(this.recon, plane, band.y - REACH, band.height + 2 * REACH);
            this.filterRows(scratch, plane, level, band.y, band.height);
            return sum + this.workspace.error(source, scratch, plane, band);
          }, 0),
        );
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
    this.recon.planes.forEach(({ height }, plane) => this.filterRows(this.recon, plane, levels[plane + 1], 0, height));
  }

  private filterRows(picture: FrameBuffer, plane: number, level: number, top: number, height: number): void {
    if (level === 0) return;
    const { kernels, bitDepth, work } = this.workspace;
    const { width, stride } = picture.planes[plane];
    for (let pass = 0; pass < 2; pass++) {
      const map = this.edges.mapOf(plane, pass) + (top >> 2) * this.edges.stride;
      const settings = level | (plane ? DEBLOCK_CHROMA : 0) | (pass ? DEBLOCK_HORIZONTAL : 0);
      kernels.deblockPlane(
        picture.at(plane, 0, top),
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
