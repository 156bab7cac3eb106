import type { Heap } from '@x/core/kit';
import { clamp } from '@x/presets/portable/math';
import {
  EDGE_ABOVE,
  EDGE_ABOVE_COUNT,
  EDGE_BIT_DEPTH,
  EDGE_HEIGHT,
  EDGE_LEFT,
  EDGE_LEFT_COUNT,
  EDGE_WIDTH,
  PRED_STRIDE,
  UPSAMPLE,
} from '../portable/layout';

/** Directional intra prediction. */
export interface DirectionalKernels {
  /** Each edge's treatment is a filter strength from 0 to 3, or `UPSAMPLE`. `derivatives` is Dr_Intra_Derivative. */
  predictDirectional(
    dst: number,
    edges: number,
    angle: number,
    derivatives: number,
    aboveTreatment: number,
    leftTreatment: number,
    work: number,
  ): void;
}

/** Where sample 0 lies in a prepared edge. */
const ORIGIN = 2;

/** An edge after filtering or upsampling. */
class Line {
  private readonly samples = new Int32Array(ORIGIN + 256);
  private upsampled = 0;
  private last = 0;

  /** Takes `length` samples, of which a filter changes the first `count`. */
  prepare(edge: Uint16Array, corner: number, count: number, treatment: number, maximum: number): void {
    const { samples } = this;
    const { length } = edge;
    this.upsampled = Number(treatment === UPSAMPLE);
    this.last = (length - 1) << this.upsampled;
    const at = (i: number): number => (i < 0 ? corner : edge[Math.min(i, (this.upsampled ? length : count) - 1)]);
    samples.fill(corner, 0, ORIGIN);
    for (let i = 0; i < length; i++) {
      if (this.upsampled) {
        samples[ORIGIN + 2 * i - 1] = clamp((9 * (at(i - 1) + at(i)) - at(i - 2) - at(i + 1) + 8) >> 4, 0, maximum);
        samples[ORIGIN + 2 * i] = edge[i];
      } else if (treatment && i < count) {
        const inner = (at(i - 1) + at(i + 1)) * (treatment === 2 ? 5 : 4);
        const outer = treatment === 3 ? 2 * (at(i - 2) + at(i + 2)) : 0;
        samples[ORIGIN + i] = (edge[i] * (10 - 2 * treatment) + inner + outer + 8) >> 4;
      } else {
        samples[ORIGIN + i] = edge[i];
      }
    }
  }

  /** Interpolates at a position in 64ths of a sample. */
  at(position: number): number {
    const base = position >> (6 - this.upsampled);
    if (base >= this.last) return this.samples[ORIGIN + this.last];
    const fraction = ((position << this.upsampled) >> 1) & 31;
    return (this.samples[ORIGIN + base] * (32 - fraction) + this.samples[ORIGIN + base + 1] * fraction + 16) >> 5;
  }
}

/** The plain twin of kernels/directional.ts. */
export function directionalKernels({ u16, i32 }: Heap): DirectionalKernels {
  const above = new Line();
  const left = new Line();
  return {
    predictDirectional(dst, edges, angle, derivatives, aboveTreatment, leftTreatment) {
      const field = (offset: number): number => i32[(edges + offset) >> 2];
      const width = field(EDGE_WIDTH);
      const height = field(EDGE_HEIGHT);
      const both = angle > 90 && angle < 180;
      const straight = angle % 90 === 0;
      let corner = u16[((edges + EDGE_ABOVE) >> 1) - 1];
      if (both && width + height >= 24) {
        corner = (6 * corner + 5 * (u16[(edges + EDGE_ABOVE) >> 1] + u16[(edges + EDGE_LEFT) >> 1]) + 8) >> 4;
      }
      const prepare = (line: Line, offset: number, count: number, side: number, treatment: number): void => {
        const extra = both ? 0 : width + height - side;
        const edge = u16.subarray((edges + offset) >> 1, ((edges + offset) >> 1) + side + extra);
        line.prepare(
          edge,
          corner,
          count && Math.min(count, side) + extra,
          straight ? 0 : treatment,
          (1 << field(EDGE_BIT_DEPTH)) - 1,
        );
      };
      if (angle < 180) prepare(above, EDGE_ABOVE, field(EDGE_ABOVE_COUNT), width, aboveTreatment);
      if (angle > 90) prepare(left, EDGE_LEFT, field(EDGE_LEFT_COUNT), height, leftTreatment);
      const slope = (degrees: number): number => (straight ? 0 : u16[(derivatives >> 1) + degrees]);
      const dx = angle >= 180 ? 0 : both ? -slope(180 - angle) : slope(angle);
      const dy = angle <= 90 ? 0 : both ? -slope(angle - 90) : slope(270 - angle);
      for (let y = 0; y < height; y++, dst += PRED_STRIDE) {
        for (let x = 0; x < width; x++) {
          const position = 64 * x + (y + 1) * dx;
          u16[(dst >> 1) + x] = angle < 180 && position >= -64 ? above.at(position) : left.at(64 * y + (x + 1) * dy);
        }
      }
    },
  };
}
