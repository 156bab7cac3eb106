import { copyPlane, moved, type DecoderOptions, type Frame, type Service } from '@x/core';
import { FrameDecoder, type ParsedFrame } from '../decoding/frame-decoder';

/** A frame on its way to the worker, where it gets its luma, and back. */
export interface LumaJob {
  frame: Frame;
  /** Missing where the newest anchor repeats. */
  parsed?: ParsedFrame;
}

/** Marks a job so that its buffers are moved to the other thread. */
export function moving(job: LumaJob): LumaJob {
  return moved(job, [job.frame.planes[0].data, ...(job.parsed ? [job.parsed.words] : [])]);
}

/** The worker's half of decoding. It sees only sound frames, and keeps the luma of the anchors. */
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
    if (parsed) this.decoder.reconstructLuma(parsed, frame);
    else copyPlane(this.decoder.viewNewest().planes[0], frame.planes[0]);
    return moving(job);
  }
}

/** Serves a {@link LumaStage}. */
export const lumaService: Service<DecoderOptions, LumaStage> = {
  name: 'rv60/luma',
  create: (options) => new LumaStage(options),
};
