import { CodecError, type Packet } from '@x/core';
import { DamageLog } from '../damage';
import type { Media } from '../input/media';
import { damageReporter, DECODER_DELAY } from './decode';
import { planSound, type SoundJob } from './plan';
import { StampFilter } from './stamps';
import type { SoundTrack } from './track';

/** In microseconds: how much sound is kept while the first frame is sought, and how much before it is lost unsaid. */
const LOOK_BACK = 30e6;
const NEGLIGIBLE = 100_000;
/** Sound that begins later than this has a damaged timestamp. */
const LATEST_START = 3600e6;

type Write = (packet: Packet) => Promise<void>;

/**
 * Carries the sound from the demuxer to the muxer. It arrives before or after its pictures, so it waits here until it is
 * known where they start, and that they do not end before it.
 */
export class SoundFeed {
  /** `undefined` stands for lost packets. */
  private readonly waiting: (Packet | undefined)[] = [];
  private readonly damage = new DamageLog();
  private readonly report = damageReporter(this.damage.add);
  private stamps = this.stampFilter();
  private write: Write | undefined;
  /** What is added to the input's times to get the output's. */
  private shift = 0;
  /** On the input's clock: the time of the first and the latest packet, and how far sound may be passed on. */
  private earliest: number | undefined;
  private latest = -Infinity;
  private horizon = -Infinity;
  private passed = false;
  /** The time of the first frame, if the input is read from its beginning. */
  private firstFrame: number | undefined;

  private constructor(
    readonly track: SoundTrack,
    private readonly job: SoundJob,
  ) {}

  /** Returns none if there is no sound, or if it has to be left out. */
  static async create(media: Media, job: SoundJob): Promise<SoundFeed | undefined> {
    const track = await planSound(media, job, (time, reason) => feed?.report(time - feed.shift, reason));
    const feed: SoundFeed | undefined = track && new SoundFeed(track, job);
    return feed;
  }

  /** For the demuxer. */
  readonly listeners = {
    onAudio: (packet: Packet): Promise<void> => {
      this.take(this.stamps.push(packet));
      return this.drain();
    },
    onAudioDamage: ({ reason }: CodecError): void => {
      // What lies before the first frame is not wanted.
      if (this.write) this.report(this.latest, reason);
      this.waiting.push(undefined);
    },
  };

  /** Says that the input's time `origin` is the output's `at`. With `whole`, the input is read from its beginning. */
  begin(write: Write, origin: number, at: number, whole: boolean): void {
    [this.write, this.shift] = [write, at - origin];
    this.firstFrame = whole ? origin : undefined;
  }

  /** Says that the pictures last at least until this time of the input's. */
  advance(horizon: number): Promise<void> {
    this.horizon = horizon;
    return this.drain();
  }

  /** Whether all sound up to this time of the input's has arrived. */
  covers(time: number): boolean {
    return this.latest >= time + DECODER_DELAY;
  }

  /** Passes on the sound up to a time of the input's, and drops the rest. */
  async cut(end: number): Promise<void> {
    this.take(this.stamps.flush());
    const early = (this.firstFrame ?? 0) - Math.max(0, this.earliest ?? Infinity);
    if (early > NEGLIGIBLE)
      this.job.say('sound', `${(early / 1e6).toFixed(2)} s of sound before the first frame are left out`);
    this.track.end = end + this.shift;
    await this.advance(Infinity);
  }

  /** How much of the sound that has arrived lies after a time of the input's, in microseconds. */
  excess(end: number): number {
    return this.latest - end;
  }

  /** Gets ready for another input, whose sound begins at `start` of the output. */
  async splice(start: number): Promise<void> {
    await this.emit(() => this.track.splice(start));
    [this.stamps, this.earliest, this.latest, this.horizon] = [this.stampFilter(), undefined, -Infinity, -Infinity];
    this.track.end = Infinity;
  }

  async finish(): Promise<void> {
    await this.emit(() => this.track.finish());
    if (!this.passed) this.job.say('sound', 'the audio track has no sound for these frames');
    for (const line of this.damage.lines()) this.job.say('sound-damage', line);
  }

  private stampFilter(): StampFilter {
    return new StampFilter((time) => this.report(time, 'a timestamp is wrong'));
  }

  private take(packets: Packet[]): void {
    for (const packet of packets) {
      this.waiting.push(packet);
      this.earliest ??= packet.timestamp;
      this.latest = packet.timestamp;
    }
    const stale = (): boolean => (this.waiting[0]?.timestamp ?? -Infinity) < this.latest - LOOK_BACK;
    while (!this.write && this.waiting.length > 0 && stale()) this.waiting.shift();
  }

  private async drain(): Promise<void> {
    const { waiting, track, shift } = this;
    while (this.write && waiting.length > 0) {
      const [packet] = waiting;
      if (packet && packet.timestamp + packet.duration > this.horizon) return;
      waiting.shift();
      const timestamp = (packet?.timestamp ?? 0) + shift;
      if (!packet) track.interrupt();
      else if (!this.passed && timestamp > LATEST_START) continue;
      else if (timestamp < track.end + DECODER_DELAY) await this.emit(() => track.push({ ...packet, timestamp }));
    }
  }

  /** Sound that a codec or a muxer refuses is damage. Any other error, such as a full disk, ends the conversion. */
  private async emit(make: () => Packet[] | Promise<Packet[]>): Promise<void> {
    try {
      for (const packet of await make()) {
        this.passed = true;
        await this.write?.(packet);
      }
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      this.report(this.latest, error.reason);
    }
  }
}
