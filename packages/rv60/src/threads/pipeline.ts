import { copyPlane, createFrame, packedSize } from '@x/core';
import type { AsyncDecoder, DecoderOptions, Frame, FrameReport, PacketInput, Remote, WorkerPool } from '@x/core';
import { timed, type Showing } from '../decoding/sequence';
import { StreamDecoder } from '../decoding/stream-decoder';
import { lumaService, moving, type LumaJob, type LumaStage } from './luma-stage';

/** How many frames may wait for their luma. It evens out frames whose two stages are unequal. */
const DEPTH = 6;

/** A frame that the worker has yet to finish. Its report stays in this thread. */
interface Pending {
  frame: Promise<Frame>;
  report: FrameReport | undefined;
}

/**
 * The calling thread parses and makes chroma, and a worker makes luma. The planes never meet, so no picture is shared.
 *
 * Fresh memory costs a page fault for every 4 kB, a fifth of the time of decoding, so buffers go round.
 */
export class Pipeline implements AsyncDecoder {
  private readonly stream: StreamDecoder<Pending>;
  private readonly luma: Remote<LumaStage>;
  private readonly reusesFrames: boolean;
  private readonly due: Showing<Pending>[] = [];
  private readonly spareWords: Int32Array[] = [];
  private readonly spareSamples: Uint8Array[] = [];
  /** The samples of the frames that the last call returned, if they may be overwritten by the next. */
  private readonly lentSamples: Uint8Array[] = [];

  constructor(options: DecoderOptions, pool: WorkerPool) {
    this.luma = pool.open(lumaService, { simd: options.simd }, 0);
    this.reusesFrames = options.reuseFrames ?? false;
    this.stream = new StreamDecoder(options, {
      decode: (decoder, coded, hasOlder, report) => {
        const parsed = { header: coded.header, hasOlder, words: this.spareWords.pop() ?? new Int32Array() };
        const frame = this.spareFrame(coded.header);
        decoder.decodeChroma(coded, parsed, frame, report);
        return { frame: this.post({ frame, parsed }), report };
      },
      repeat: (decoder) => {
        const view = decoder.viewNewest();
        const frame = this.spareFrame(view);
        for (const plane of [1, 2]) copyPlane(view.planes[plane], frame.planes[plane]);
        return { frame: this.post({ frame }), report: undefined };
      },
    });
  }

  async decode(packet: PacketInput): Promise<Frame[]> {
    this.spareSamples.push(...this.lentSamples.splice(0));
    this.due.push(...this.stream.decode(packet));
    return this.collect(DEPTH);
  }

  async flush(): Promise<Frame[]> {
    this.due.push(...this.stream.flush());
    return this.collect(0);
  }

  close(): void {
    this.luma.close();
  }

  private spareFrame({ width, height }: Pick<Frame, 'width' | 'height'>): Frame {
    const layout = { width, height, format: 'I420' } as const;
    const spare = this.spareSamples.pop();
    return createFrame(layout, spare?.length === packedSize(layout) ? spare : undefined);
  }

  private post(job: LumaJob): Promise<Frame> {
    const finished = this.luma.call('finish', moving(job)).then(({ frame, parsed }) => {
      if (parsed) this.spareWords.push(parsed.words);
      return frame;
    });
    // A failure is thrown when the frame is due.
    finished.catch(() => undefined);
    return finished;
  }

  /** Waits for all but `depth` of the frames that are due. Handing out more would let the worker run dry meanwhile. */
  private async collect(depth: number): Promise<Frame[]> {
    const frames: Frame[] = [];
    for (const { picture, ...times } of this.due.splice(0, this.due.length - depth)) {
      const frame = await picture.frame;
      if (picture.report) frame.report = picture.report;
      if (this.reusesFrames) this.lentSamples.push(new Uint8Array(frame.planes[0].data.buffer));
      frames.push(timed({ picture: frame, ...times }));
    }
    return frames;
  }
}
