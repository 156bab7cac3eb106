import { batch, effect, signal } from '@preact/signals';
import type { Frame } from '@x/core';
import { maySound, Playback, type Timed } from '@x/player/playback';
import type { ClipInfo, Origin } from '../engine/clip';
import { reasonOf } from '../wording';
import { Feed } from './feed';

/** A frame, and the same one after conversion if there is that. */
export interface Shown extends Timed {
  index: number;
  frame: Frame;
  after?: Frame;
}

export interface Opened {
  name: string;
  origin: Origin;
  info: ClipInfo;
}

/** Opens files in workers, and has a `Playback` show their frames, which it knows by number. */
export class Player {
  readonly opened = signal<Opened | undefined>(undefined);
  readonly shown = signal<Shown | undefined>(undefined);
  readonly playing = signal(false);
  readonly loop = signal(true);
  readonly speed = signal(1);
  readonly muted = signal(false);
  readonly dropped = signal(0);
  /** Why the file cannot be shown, why its sound cannot be played, and the first damage met in it. */
  readonly problem = signal<string | undefined>(undefined);
  readonly soundProblem = signal<string | undefined>(undefined);
  readonly damage = signal<string | undefined>(undefined);
  private readonly playback = signal<Playback<Shown> | undefined>(undefined);
  private before: Feed | undefined;
  private after: Feed | undefined;
  private inspect = false;
  /** The frame that the user last asked for. */
  private wanted = 0;
  /** Counts the calls of `compareWith`, so that one which was overtaken can tell. */
  private comparisons = 0;

  constructor() {
    effect(() => {
      const settings = { rate: this.speed.value, volume: this.muted.value ? 0 : 1 };
      if (this.playback.value) Object.assign(this.playback.value, settings);
    });
  }

  async open(origin: Origin, name: string, autoplay: boolean): Promise<void> {
    this.pause();
    for (const each of [this.playback.value, this.before, this.after]) each?.close();
    const before = (this.before = new Feed((message) => (this.damage.value ??= message)));
    this.after = undefined;
    batch(() => {
      this.opened.value = this.shown.value = this.playback.value = undefined;
      this.problem.value = this.soundProblem.value = this.damage.value = undefined;
      this.dropped.value = 0;
    });
    try {
      const info = await before.open(origin);
      this.opened.value = { name, origin, info };
      if (info.problem) throw new Error(info.problem);
      this.playback.value = this.createPlayback(before, info);
      await this.seek(0);
      if (!this.shown.value) throw new Error(this.problem.value ?? this.damage.value ?? 'it has no frames');
      if (!autoplay || info.frameCount === 1) return;
      // Browsers let a page play by itself only in silence.
      if (info.sound && !maySound()) this.muted.value = true;
      this.play();
    } catch (error) {
      this.damage.value = undefined;
      this.problem.value = `${name} cannot be shown: ${reasonOf(error)}.`;
    }
  }

  /** Shows a converted file beside the open one, or with none stops doing so. */
  async compareWith(file?: Blob): Promise<void> {
    const { before } = this;
    const turn = ++this.comparisons;
    const after = file && new Feed();
    if (file) await after?.open(file);
    if (turn !== this.comparisons || before !== this.before) return after?.close();
    const old = this.after;
    if (!old && !after) return;
    this.after = after;
    await this.seek(this.position);
    old?.close();
  }

  setInspecting(inspect: boolean): void {
    if (inspect === this.inspect) return;
    this.inspect = inspect;
    if (this.shown.peek()) void this.seek(this.position);
  }

  get position(): number {
    return this.playback.peek()?.seeking ? this.wanted : (this.shown.peek()?.index ?? 0);
  }

  async seek(index: number): Promise<void> {
    const info = this.opened.peek()?.info;
    if (!info) return;
    this.wanted = Math.max(0, Math.min(index, (info.frameCount || Infinity) - 1));
    await this.playback.peek()?.seek(info.entries.at(this.wanted)?.timestamp ?? this.wanted * info.frameDuration);
  }

  step(frames: number): void {
    this.pause();
    void this.seek(this.position + frames);
  }

  /** Moves by about so many seconds, and goes on playing if it was. */
  jump(seconds: number): void {
    const frames = Math.round((1e6 * Math.abs(seconds)) / (this.opened.value?.info.frameDuration ?? Infinity));
    void this.seek(this.position + Math.sign(seconds) * Math.max(frames, 1));
  }

  play(): void {
    if (this.playing.value || !this.shown.value) return;
    if (this.position + 1 === this.opened.value?.info.frameCount) void this.seek(0);
    this.playing.value = true;
    this.playback.value?.play();
  }

  pause(): void {
    this.playing.value = false;
    this.playback.peek()?.pause();
  }

  toggle(): void {
    if (this.playing.value) this.pause();
    else this.play();
  }

  private createPlayback(before: Feed, { sound, inspectable, frameDuration }: ClipInfo): Playback<Shown> {
    let next = 0;
    const picture = async (time?: number): Promise<Shown | undefined> => {
      const index = time === undefined ? next : this.wanted;
      const [original, converted] = await Promise.all([
        before.read(index, this.inspect && inspectable),
        this.after?.read(index, false),
      ]);
      if (!original) return undefined;
      next = original.index + 1;
      const { timestamp, duration } = original.frame;
      return { ...original, after: converted?.frame, timestamp, duration: duration || frameDuration };
    };
    const playback = new Playback<Shown>(
      { picture, sound: sound && ((start) => before.sound(start)) },
      {
        show: (shown) => batch(() => ([this.shown.value, this.dropped.value] = [shown, playback.dropped])),
        end: () => (this.loop.value ? void this.seek(0) : this.pause()),
        failure: (error) => ([this.playing.value, this.problem.value] = [false, reasonOf(error)]),
        soundFailure: (error) => (this.soundProblem.value = reasonOf(error)),
      },
    );
    return playback;
  }
}
