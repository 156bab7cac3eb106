import { batch, signal } from '@preact/signals';
import type { Frame } from '@x/core';
import type { ClipInfo, Origin } from '../engine/clip';
import { reasonOf } from '../wording';
import { Feed } from './feed';

/** A frame, and the same one after conversion if there is that. */
export interface Shown {
  index: number;
  frame: Frame;
  after?: Frame;
}

export interface Opened {
  name: string;
  origin: Origin;
  info: ClipInfo;
}

const DECODED_AHEAD = 6;
/** When decoding falls this far behind, the clock waits for it instead of dropping every frame. */
const PATIENCE_MICROSECONDS = 200_000;

/** Opens files in workers, and decides which frame is on show. */
export class Player {
  readonly opened = signal<Opened | undefined>(undefined);
  readonly shown = signal<Shown | undefined>(undefined);
  readonly playing = signal(false);
  readonly loop = signal(true);
  readonly speed = signal(1);
  readonly dropped = signal(0);
  /** Why the file cannot be shown, and the first damage met in it. */
  readonly problem = signal<string | undefined>(undefined);
  readonly damage = signal<string | undefined>(undefined);
  private before: Feed | undefined;
  private after: Feed | undefined;
  private inspect = false;
  /** Counts seeks and stops, so that work that was started before one can tell that it is out of date. */
  private epoch = 0;
  /** The frame that the user last asked for, until it is shown. */
  private wanted: number | undefined;

  async open(origin: Origin, name: string, autoplay: boolean): Promise<void> {
    this.pause();
    this.before?.close();
    this.after?.close();
    const before = (this.before = new Feed((message) => (this.damage.value ??= message)));
    this.after = this.wanted = undefined;
    batch(() => {
      this.opened.value = this.shown.value = this.problem.value = this.damage.value = undefined;
      this.dropped.value = 0;
    });
    try {
      const info = await before.open(origin);
      this.opened.value = { name, origin, info };
      if (info.problem) throw new Error(info.problem);
      await this.seek(0);
      if (!this.shown.value) throw new Error(this.problem.value ?? this.damage.value ?? 'it has no frames');
      if (autoplay && info.frameCount !== 1) this.play();
    } catch (error) {
      this.damage.value = undefined;
      this.problem.value = `${name} cannot be shown: ${reasonOf(error)}.`;
    }
  }

  /** Shows a converted file beside the open one, or with none stops doing so. */
  async compareWith(file?: Blob): Promise<void> {
    const resume = this.playing.value;
    this.pause();
    const old = this.after;
    const after = file && new Feed();
    if (file) await after?.open(file);
    this.after = after;
    await this.seek(this.position);
    old?.close();
    if (resume) this.play();
  }

  setInspecting(inspect: boolean): void {
    if (inspect === this.inspect) return;
    this.inspect = inspect;
    if (this.shown.peek()) void this.seek(this.position);
  }

  get position(): number {
    return this.wanted ?? this.shown.peek()?.index ?? 0;
  }

  /** While one seek is at work, only the latest of further ones is kept. */
  async seek(index: number): Promise<void> {
    const busy = this.wanted !== undefined;
    this.wanted = Math.max(0, Math.min(index, (this.opened.peek()?.info.frameCount || Infinity) - 1));
    this.epoch++;
    if (busy) return;
    for (let epoch = -1; epoch !== this.epoch && this.wanted !== undefined;) {
      epoch = this.epoch;
      this.shown.value = (await this.read(this.wanted)) ?? this.shown.value;
    }
    this.wanted = undefined;
    if (this.playing.value) this.run();
  }

  step(frames: number): void {
    this.pause();
    void this.seek(this.position + frames);
  }

  play(): void {
    if (this.playing.value || !this.shown.value) return;
    this.playing.value = true;
    if (this.position + 1 === this.opened.value?.info.frameCount) void this.seek(0);
    else if (this.wanted === undefined) this.run();
  }

  pause(): void {
    this.playing.value = false;
    this.epoch++;
  }

  toggle(): void {
    if (this.playing.value) this.pause();
    else this.play();
  }

  private async read(index: number): Promise<Shown | undefined> {
    const inspect = this.inspect && Boolean(this.opened.peek()?.info.inspectable);
    try {
      const [original, converted] = await Promise.all([
        this.before?.read(index, inspect),
        this.after?.read(index, false),
      ]);
      return original && { ...original, after: converted?.frame };
    } catch (error) {
      this.problem.value = reasonOf(error);
      return undefined;
    }
  }

  /** Plays from the frame on show: one loop decodes ahead, and another shows each frame when its time comes. */
  private run(): void {
    const epoch = ++this.epoch;
    const queue: (Shown & { due: number })[] = [];
    const frameDuration = this.opened.value?.info.frameDuration ?? 0;
    let latest = { ...(this.shown.value as Shown), due: 0 };
    let [decoding, ended, clock] = [false, false, 0];
    let lastTick: number | undefined;

    const decodeAhead = async (): Promise<void> => {
      for (decoding = true; !ended && epoch === this.epoch && queue.length < DECODED_AHEAD;) {
        const next = (await this.read(latest.index + 1)) ?? (this.loop.value ? await this.read(0) : undefined);
        const gap = next ? next.frame.timestamp - latest.frame.timestamp : 0;
        if (next) queue.push((latest = { ...next, due: latest.due + (gap > 0 ? gap : frameDuration) }));
        else ended = true;
      }
      decoding = false;
    };

    const tick = (now: number): void => {
      if (epoch !== this.epoch) return;
      // The clock starts once a few frames are ready.
      if (clock > 0 || ended || queue.length >= DECODED_AHEAD / 2)
        clock += 1000 * (now - (lastTick ?? now)) * this.speed.value;
      lastTick = now;
      clock = Math.min(clock, (queue.at(0) ?? latest).due + PATIENCE_MICROSECONDS * this.speed.value);
      const due = queue.splice(0, queue.filter((each) => each.due <= clock).length);
      batch(() => {
        if (due.length > 0) this.shown.value = due[due.length - 1];
        if (due.length > 1) this.dropped.value += due.length - 1;
      });
      if (ended && queue.length === 0) return this.pause();
      if (!decoding) void decodeAhead();
      requestAnimationFrame(tick);
    };
    requestAnimationFrame(tick);
  }
}
