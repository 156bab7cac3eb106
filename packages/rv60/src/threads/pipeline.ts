import type { DecoderOptions, Frame, FrameReport, PacketInput, ThreadedDecoderOptions } from '@x/core';
import type { Lifecycle } from '@x/core/kit';
import type { FrameDecoder } from '../decoding/frame-decoder';
import { timed, type Showing } from '../decoding/sequence';
import { StreamDecoder } from '../decoding/stream-decoder';
import { DEPTH, type Division, type Pending } from './division';
import { PlaneSplit } from './plane-split';
import { Wavefront } from './wavefront';

/** A report stays in this thread. */
type Reported = Pending & { report?: FrameReport | undefined };

/** A failure is thrown when the frame is due, and must not end the program before. */
function withDeferredFailure(pending: Pending): Pending {
  pending.frame.catch(() => undefined);
  return pending;
}

/** Parses in the calling thread, and hands frames out as the workers finish them. */
export class Pipeline {
  private readonly stream: StreamDecoder<Reported>;
  private readonly due: Showing<Reported>[] = [];
  /** Releases the frames that the last call returned. */
  private readonly lent: (() => void)[] = [];
  private division: Division | undefined;

  constructor(
    private readonly options: DecoderOptions & ThreadedDecoderOptions,
    private readonly workers: Lifecycle,
  ) {
    this.stream = new StreamDecoder<Reported>(options, {
      decode: (decoder, coded, hasOlder, report) => ({
        ...withDeferredFailure(this.divisionFor(decoder).decode(decoder, coded, hasOlder, report)),
        report,
      }),
      repeat: (decoder) => withDeferredFailure(this.divisionFor(decoder).repeat(decoder)),
    });
  }

  async decode(packet: PacketInput): Promise<Frame[]> {
    for (const release of this.lent.splice(0)) release();
    this.due.push(...this.stream.decode(packet));
    return this.collect(DEPTH);
  }

  async flush(): Promise<Frame[]> {
    this.due.push(...this.stream.flush());
    return this.collect(0);
  }

  /** Shared memory is made for the first size alone, since every thread would have to collect its garbage to free it. */
  private divisionFor(decoder: FrameDecoder): Division {
    const { division, options, workers } = this;
    if (division instanceof PlaneSplit || (division instanceof Wavefront && decoder.fits(division.geometry)))
      return division;
    const shared = !division && options.sharedMemory ? Wavefront.open(decoder.geometry, options, workers) : undefined;
    division?.close();
    return (this.division = shared ?? new PlaneSplit(options, workers));
  }

  /** Waits for all but `depth` of the frames that are due. Handing out more would let the workers run dry meanwhile. */
  private async collect(depth: number): Promise<Frame[]> {
    const frames: Frame[] = [];
    for (const { picture, ...times } of this.due.splice(0, this.due.length - depth)) {
      const frame = await picture.frame;
      this.lent.push(() => picture.release(frame));
      frames.push(timed({ picture: picture.report ? { ...frame, report: picture.report } : frame, ...times }));
    }
    return frames;
  }
}
