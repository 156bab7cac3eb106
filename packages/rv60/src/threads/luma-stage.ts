import { copyPlane, type DecoderOptions, type Frame, type Service } from '@x/core';
import { moved } from '@x/core/kit';
import { FrameDecoder } from '../decoding/frame-decoder';
import type { RowDecoder } from '../decoding/row-decoder';
import { Planes } from '../portable/layout';
import { replay, type ParsedFrame } from './parsed-frame';

/** A frame on its way to the worker, where it gets its luma, and back. */
export interface LumaJob {
  frame: Frame;
  /** Missing where the newest anchor repeats. */
  parsed?: ParsedFrame & { hasOlder: boolean };
}

/** Marks a job so that its buffers are moved to the other thread. */
export function moving(job: LumaJob): LumaJob {
  return moved(job, [job.frame.planes[0].data, ...(job.parsed ? [job.parsed.words] : [])]);
}

/**
 * Copies what a row has made final of a picture's plane to a packed `target`. Lines are copied while they are in the cache,
 * and in one piece, which is far quicker than line by line.
 */
export function copyFinalLines(rows: RowDecoder, picture: number, row: number, target: Frame, plane: number): void {
  const { core, plan, workspace } = rows;
  const { geometry } = workspace;
  const { data, width, height } = target.planes[plane];
  const shift = plane ? 1 : 0;
  const top = geometry.finalLines(row) >> shift;
  const lines = Math.min(geometry.finalLines(row + 1) >> shift, height) - top;
  // The plan is spent by now, and has room for 320 lines.
  core.packLines(plan.byteOffset, picture + geometry.planeAt(plane) + top * geometry.stride, width, lines);
  data.set(new Uint8Array(plan.buffer, plan.byteOffset, width * lines), width * top);
}

/** The worker's half of a `PlaneSplit`. It sees only sound frames, and keeps the luma of the anchors. */
export class LumaStage {
  private readonly simd: boolean | undefined;
  private decoder: FrameDecoder | undefined;

  constructor({ simd }: DecoderOptions) {
    this.simd = simd;
  }

  /** Fills in the luma, and gives the job back so that its buffers can be used again. */
  finish(job: LumaJob): LumaJob {
    const { frame, parsed } = job;
    if (!this.decoder?.fits(frame)) this.decoder = new FrameDecoder(frame, { simd: this.simd });
    const { decoder } = this;
    if (parsed) {
      const pictures = decoder.start(parsed.hasOlder);
      replay(decoder.rows, parsed, pictures, (row, length) => {
        decoder.rows.core.reconstructRow(row, length, Planes.Luma);
        copyFinalLines(decoder.rows, pictures.current, row, frame, 0);
      });
      decoder.finish(parsed.header);
    } else {
      copyPlane(decoder.viewNewest().planes[0], frame.planes[0]);
    }
    return moving(job);
  }
}

/** Serves a {@link LumaStage}. */
export const lumaService: Service<DecoderOptions, LumaStage> = {
  name: 'rv60/luma',
  create: (options) => new LumaStage(options),
};
