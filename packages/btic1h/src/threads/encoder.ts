import { cloneFrame, moved } from '@x/core';
import type { AsyncEncoder, Frame, Packet, Plane, Remote, Service, WorkerPool } from '@x/core';
import { BandCoder, type BandRecords, type Share } from '../encoding/band-coder';
import type { FramePlan } from '../encoding/plan';
import type { Timing } from '../encoding/planner';
import { Session } from '../encoding/session';
import type { Btic1hEncoderOptions, Settings } from '../encoding/settings';
import type { FrameRecords } from '../reconstruct/canvas';

/** A smaller picture has too few bands to share. */
const WORTH_SHARING = 2 ** 16;

class RemoteBandCoder extends BandCoder {
  /** Views of the heap cannot be posted. */
  decideAndCopy(plan: FramePlan): BandRecords {
    const { color, alpha } = this.decide(plan);
    const copies = { color: color.map((band) => band.slice()), alpha: alpha.map((band) => band.slice()) };
    return moved(copies, [...copies.color, ...copies.alpha]);
  }
}

export const bandService: Service<[Settings, Share], RemoteBandCoder> = {
  name: 'btic1h/bands',
  create: ([settings, share]) => new RemoteBandCoder(settings, share),
};

/**
 * A `Btic1hEncoder` whose workers each decide their own bands of every frame, while the caller's thread writes the frame
 * before. Unless `lowDelay` is set, packets come one frame later than from the plain encoder.
 */
export class ThreadedBtic1hEncoder implements AsyncEncoder {
  private readonly session: Session;
  private readonly coders: Remote<RemoteBandCoder>[] = [];
  private inProgress: { plan: FramePlan; timing: Timing; lanes: Promise<BandRecords>[] } | undefined;

  constructor(options: Btic1hEncoderOptions, pool: WorkerPool) {
    this.session = new Session(options);
    const { settings } = this.session;
    const lanes = settings.width * settings.height < WORTH_SHARING ? 0 : pool.size;
    for (let lane = 0; lane < lanes; lane++)
      this.coders.push(pool.open(bandService, [settings, { lane, lanes }], lane));
  }

  /** Takes a frame, and returns the packets that are ready. */
  async encode(frame: Frame): Promise<Packet[]> {
    const { session, coders } = this;
    if (coders.length === 0) return session.encodeInPlace(frame);
    session.add(frame);
    // A plane that is part of a larger buffer would be posted with all of it.
    const { data } = frame.planes[0];
    const plane: Plane = data.byteLength === data.buffer.byteLength ? frame.planes[0] : cloneFrame(frame).planes[0];
    for (const coder of coders) void coder.call('push', plane);
    const packets = session.planner.ready(false) ? await this.advance(true) : [];
    return session.settings.lowDelay ? this.advance(false) : packets;
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  async flush(): Promise<Packet[]> {
    const { session } = this;
    if (this.coders.length === 0) return session.encodeInPlace();
    const packets: Packet[] = [];
    session.planner.restart();
    while (this.inProgress ?? session.planner.ready(true))
      packets.push(...(await this.advance(session.planner.ready(true))));
    return packets;
  }

  /** Frees what it holds in the workers. */
  close(): void {
    for (const coder of this.coders) coder.close();
  }

  /** Finishes the frame in progress, and with `more` starts the next. */
  private async advance(more: boolean): Promise<Packet[]> {
    const { session, inProgress } = this;
    this.inProgress = undefined;
    let finish = (): Packet[] => [];
    if (inProgress) {
      const records: FrameRecords = session.gather(inProgress.plan, await Promise.all(inProgress.lanes));
      for (const coder of this.coders) void coder.call('paint', records);
      finish = () => [session.finish(inProgress.plan, inProgress.timing, records)];
    }
    // Rate control needs this frame's size to plan the next. Otherwise the workers need not wait for it.
    const early = session.settings.bitrate ? finish() : undefined;
    if (more) {
      const [plan, timing] = session.planner.next();
      this.inProgress = { plan, timing, lanes: this.coders.map((coder) => coder.call('decideAndCopy', plan)) };
    }
    return early ?? finish();
  }
}
