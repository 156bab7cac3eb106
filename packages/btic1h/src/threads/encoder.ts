import { concatBytes } from '@x/bitio';
import { hasAlpha, type AsyncEncoder, type EncodeOptions, type Frame, type Packet, type WorkerPool } from '@x/core';
import { Lifecycle } from '@x/core/kit';
import type { BandRecords } from '../encoding/band-coder';
import type { FramePlan } from '../encoding/plan';
import type { Timing } from '../encoding/planner';
import { Session } from '../encoding/session';
import type { Btic1hEncoderOptions } from '../encoding/settings';
import type { FrameRecords } from '../decoding/canvas';
import { BandLane } from './band-lane';

/** A smaller picture has too few bands to share. */
const WORTH_SHARING = 2 ** 16;

/** Joins the bands of all lanes, which take turns from the top of the picture down. */
function interleave(lanes: Uint8Array[][]): Uint8Array {
  return concatBytes(lanes[0].flatMap((_, i) => lanes.flatMap((lane) => lane.slice(i, i + 1))));
}

/**
 * A `Btic1hEncoder` whose workers each decide their own bands of every frame, while the caller's thread writes the frame
 * before. Unless `lowDelay` is set, packets come one frame later than from the plain encoder.
 */
export class ThreadedBtic1hEncoder implements AsyncEncoder {
  private readonly lifecycle: Lifecycle;
  private readonly session: Session;
  private readonly coders: BandLane[] = [];
  private inProgress: { plan: FramePlan; timing: Timing; lanes: Promise<BandRecords>[] } | undefined;

  constructor(options: Btic1hEncoderOptions, pool: WorkerPool) {
    this.lifecycle = new Lifecycle(pool, { role: 'encoder', outlivesWorkers: true });
    this.session = new Session(options);
    const { settings } = this.session;
    // Under a cap a frame may have to be decided again, which only the session does.
    const lanes = settings.width * settings.height < WORTH_SHARING || settings.maxBitrate ? 0 : pool.size;
    for (let lane = 0; lane < lanes; lane++) this.coders.push(new BandLane(settings, { lane, lanes }, this.lifecycle));
  }

  /** Takes a frame, and returns the packets that are ready. */
  encode(frame: Frame, options?: EncodeOptions): Promise<Packet[]> {
    return this.lifecycle.run(() => this.push(frame, options));
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  flush(): Promise<Packet[]> {
    return this.lifecycle.run(() => this.drain());
  }

  /** Frees what it holds in the workers. */
  close(): void {
    this.lifecycle.close();
  }

  private async push(frame: Frame, options?: EncodeOptions): Promise<Packet[]> {
    const { session, coders } = this;
    if (options?.keyFrame) session.planner.restart();
    if (coders.length === 0) return session.encodeInPlace(frame);
    session.add(frame, () => {
      for (const coder of coders) coder.push(frame.planes[0]);
      return !session.settings.alpha || !hasAlpha(frame);
    });
    const packets = session.planner.ready(false) ? await this.advance(true) : [];
    return session.settings.lowDelay ? this.advance(false) : packets;
  }

  private async drain(): Promise<Packet[]> {
    const { session } = this;
    if (this.coders.length === 0) return session.encodeInPlace();
    const packets: Packet[] = [];
    session.planner.restart();
    while (this.inProgress ?? session.planner.ready(true))
      packets.push(...(await this.advance(session.planner.ready(true))));
    return packets;
  }

  /** Finishes the frame in progress, and with `more` starts the next. */
  private async advance(more: boolean): Promise<Packet[]> {
    const { session, inProgress } = this;
    this.inProgress = undefined;
    if (!inProgress) {
      if (more) this.startNext();
      return [];
    }
    const { plan, timing } = inProgress;
    const lanes = await Promise.all(inProgress.lanes);
    const records: FrameRecords = {
      color: interleave(lanes.map((lane) => lane.color)),
      alpha: plan.alpha ? interleave(lanes.map((lane) => lane.alpha)) : undefined,
      space: session.settings.space,
    };
    for (const coder of this.coders) coder.paint(records);
    // Rate control needs this frame's size to plan the next. Otherwise the workers need not wait for it.
    const needsSize = session.settings.bitrate !== undefined;
    if (more && !needsSize) this.startNext();
    const packet = session.finish(plan, timing, records);
    if (more && needsSize) this.startNext();
    return [packet];
  }

  private startNext(): void {
    const [plan, timing] = this.session.planner.next();
    this.inProgress = { plan, timing, lanes: this.coders.map((coder) => coder.decide(plan)) };
  }
}
