import { copyPlane, createFrame, packedSize } from '@x/core';
import type { DecoderOptions, Frame, FrameReport, Remote } from '@x/core';
import type { Lifecycle } from '@x/core/kit';
import type { FrameDecoder } from '../decoding/frame-decoder';
import type { CodedFrame } from '../syntax/packet';
import { Planes } from '../portable/layout';
import type { Division, Pending } from './division';
import { copyFinalLines, lumaService, moving, type LumaJob, type LumaStage } from './luma-stage';
import { FrameRecorder } from './parsed-frame';

/** The calling thread makes chroma, and a worker makes luma. The planes never meet, so no memory need be shared. */
export class PlaneSplit implements Division {
  private readonly luma: Remote<LumaStage>;
  private readonly recorder = new FrameRecorder();
  private readonly spareSamples: Uint8Array[] = [];
  private readonly release: Pending['release'];

  constructor({ simd, reuseFrames }: DecoderOptions, workers: Lifecycle) {
    this.luma = workers.open(lumaService, { simd }, 0);
    this.release = ({ planes }) => void (reuseFrames && this.spareSamples.push(new Uint8Array(planes[0].data.buffer)));
  }

  decode(decoder: FrameDecoder, coded: CodedFrame, hasOlder: boolean, report: FrameReport | undefined): Pending {
    const { rows } = decoder;
    const frame = this.spareFrame(coded.header);
    const pictures = decoder.start(hasOlder);
    const parsed = this.recorder.record(rows, coded, pictures, report, (row, length) => {
      rows.core.reconstructRow(row, length, Planes.Chroma);
      for (const plane of [1, 2]) copyFinalLines(rows, pictures.current, row, frame, plane);
    });
    decoder.finish(coded.header);
    return this.post({ frame, parsed: { ...parsed, hasOlder } });
  }

  repeat(decoder: FrameDecoder): Pending {
    const view = decoder.viewNewest();
    const frame = this.spareFrame(view);
    for (const plane of [1, 2]) copyPlane(view.planes[plane], frame.planes[plane]);
    return this.post({ frame });
  }

  close(): void {
    this.luma.close();
  }

  private spareFrame({ width, height }: Pick<Frame, 'width' | 'height'>): Frame {
    const layout = { width, height, format: 'I420' } as const;
    const spare = this.spareSamples.pop();
    return createFrame(layout, spare?.length === packedSize(layout) ? spare : undefined);
  }

  private post(job: LumaJob): Pending {
    const finished = this.luma.call('finish', moving(job)).then(({ frame, parsed }) => {
      if (parsed) this.recorder.recycle(parsed.words);
      return frame;
    });
    return { frame: finished, release: this.release };
  }
}
