import type { Feed, Timed } from './feed';
import { SoundTrack } from './sound-track';

const DECODED_AHEAD = 8;
/** The pictures that must be ready before the clock starts. */
const ENOUGH = 4;
/** In microseconds. When pictures fall this far behind the sound, both wait instead of drifting further. */
const PATIENCE = 120_000;
/** A picture is drawn about half a screen refresh before it is seen. */
const DISPLAY_LEAD = 8000;
/** In milliseconds. A hidden page gets no animation frames, but its sound goes on. */
const HIDDEN_TICK = 60;

/** What a {@link Playback} tells its owner. */
export interface PlaybackListener<Picture> {
  show(picture: Picture): void;
  /** The clock has started, or has stopped to wait for data. */
  running?(isRunning: boolean): void;
  /** The clock has moved. */
  tick?(): void;
  /** The last picture and the last sound are over. The clock stands until a seek. */
  end(): void;
  /** The pictures cannot be read any further. */
  failure(error: unknown): void;
  /** The sound cannot be played. The pictures go on. */
  soundFailure(error: unknown): void;
}

/**
 * Shows each picture when its time comes. The clock is the sound while there is any to hear, and otherwise real time.
 * Pictures that come late are dropped. Times are in microseconds.
 */
export class Playback<Picture extends Timed> {
  time = 0;
  paused = true;
  /** The pictures that were shown, and those that were not, while playing. */
  shown = 0;
  dropped = 0;
  private readonly sound: SoundTrack | undefined;
  private queue: Picture[] = [];
  /** When the last picture that was read ends. */
  private readUntil = 0;
  private hasAnyPicture = false;
  private hasLastPicture = false;
  private isReading = false;
  /** A seek that the feed has not been told of, and those who wait for the seeks to end. */
  private target: number | undefined;
  private seekers: (() => void)[] = [];
  /** When the clock last moved, while it runs. */
  private movedAt: number | undefined;
  private cancelTick: (() => void) | undefined;
  private speed = 1;
  private level = 1;
  private isClosed = false;

  constructor(
    private readonly feed: Feed<Picture>,
    private readonly listener: PlaybackListener<Picture>,
  ) {
    const read = feed.sound?.bind(feed);
    this.sound = read && new SoundTrack(read, (error) => listener.soundFailure(error));
  }

  get seeking(): boolean {
    return this.seekers.length > 0;
  }

  /** How many times the normal speed. The sound keeps its pitch. */
  set rate(rate: number) {
    if (rate !== this.speed) this.sound?.discard();
    this.speed = rate;
  }

  /** From 0 to 1. At 0 the sound is not decoded, unless it is all there is. */
  set volume(volume: number) {
    this.level = volume;
    if (this.sound) this.sound.volume = volume;
    if (!this.followsSound) this.sound?.discard();
  }

  /** Resolves once the picture for this time, or for a later seek, is on show. */
  seek(time: number): Promise<void> {
    this.time = this.target = time;
    this.queue = [];
    this.stopClock();
    this.sound?.discard();
    const done = new Promise<void>((resolve) => this.seekers.push(resolve));
    void this.readAhead();
    return done;
  }

  play(): void {
    if (!this.paused || this.isClosed) return;
    this.paused = false;
    this.tick();
  }

  pause(): void {
    this.paused = true;
    this.cancelTick?.();
    this.movedAt = undefined;
    this.sound?.halt(true);
  }

  close(): void {
    this.pause();
    this.isClosed = true;
    this.sound?.close();
  }

  private get followsSound(): boolean {
    return this.level > 0 || !this.hasAnyPicture;
  }

  private async readAhead(): Promise<void> {
    if (this.isReading) return;
    this.isReading = true;
    const isHungry = (): boolean => !this.paused && !this.hasLastPicture && this.queue.length < DECODED_AHEAD;
    while (!this.isClosed && (this.target !== undefined || isHungry())) {
      const { target } = this;
      this.target = undefined;
      const picture = await this.feed.picture(target).catch((error: unknown) => this.fail(error));
      if (this.isClosed) break;
      // Even the picture of an outdated seek is shown, so that dragging along the film gives a view of it.
      if (picture && target !== undefined) this.listener.show(picture);
      if (this.target !== undefined) continue;
      this.hasAnyPicture ||= Boolean(picture);
      this.hasLastPicture = !picture;
      this.readUntil = picture ? picture.timestamp + picture.duration : (target ?? this.readUntil);
      if (target !== undefined) for (const resolve of this.seekers.splice(0)) resolve();
      else if (picture) this.queue.push(picture);
    }
    this.isReading = false;
  }

  private fail(error: unknown): undefined {
    this.pause();
    if (!this.isClosed) this.listener.failure(error);
  }

  private readonly tick = (): void => {
    this.cancelTick?.();
    const [frame, timer] = [requestAnimationFrame(this.tick), setTimeout(this.tick, HIDDEN_TICK)];
    this.cancelTick = () => (cancelAnimationFrame(frame), clearTimeout(timer));
    if (this.seeking) return;
    const sound = this.followsSound ? this.sound : undefined;
    const hasSound = sound?.prepare(this.time, this.speed) ?? true;
    if (hasSound && this.hasPictures()) this.advance(sound);
    else this.stopClock();
    void this.readAhead();
  };

  private hasPictures(): boolean {
    if (this.hasLastPicture) return true;
    if (this.movedAt === undefined) {
      // Those that the clock had left behind before it stopped do not count.
      this.showDue();
      return this.queue.length >= ENOUGH;
    }
    return this.time < this.readUntil + PATIENCE * this.speed;
  }

  private advance(sound: SoundTrack | undefined): void {
    const [before, now] = [this.movedAt, performance.now()];
    this.movedAt = now;
    const heard = sound?.follow(this.time, this.speed);
    const elapsed = 1000 * (now - (before ?? now)) * this.speed;
    const isAtEnd = this.hasLastPicture && (sound?.isOver ?? true);
    // After a long pause of the page, real time must not run far past the pictures.
    const latest = isAtEnd || !this.hasLastPicture ? this.readUntil + PATIENCE * this.speed : Infinity;
    this.time = Math.max(this.time, heard ?? Math.min(this.time + elapsed, latest));
    this.showDue();
    if (before === undefined) this.listener.running?.(true);
    this.listener.tick?.();
    if (isAtEnd && !this.seeking && this.queue.length === 0 && this.time >= this.readUntil) this.listener.end();
  }

  private showDue(): void {
    const later = this.queue.findIndex(({ timestamp }) => timestamp > this.time + DISPLAY_LEAD * this.speed);
    const due = this.queue.splice(0, later < 0 ? this.queue.length : later);
    if (due.length === 0) return;
    this.shown++;
    this.dropped += due.length - 1;
    this.listener.show(due[due.length - 1]);
  }

  private stopClock(): void {
    if (this.movedAt === undefined) return;
    this.movedAt = undefined;
    this.sound?.halt(false);
    this.listener.running?.(false);
  }
}
