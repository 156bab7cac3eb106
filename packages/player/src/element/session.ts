import type { Frame } from '@x/core';
import type { FileInfo } from '../decoding/file-reading';
import { Playback } from '../playback/playback';
import { Connection } from './connection';
import { playbackError, reasonOf, type PlaybackError } from './errors';
import type { Screen } from './screen';

/** The values of `readyState`. */
export const enum Ready {
  Nothing = 0,
  Metadata = 1,
  CurrentData = 2,
  EnoughData = 4,
}

/** In milliseconds. */
const TIMEUPDATE_INTERVAL = 100;
/** In microseconds. A file whose first picture comes later than this starts at that picture, and not at 0. */
const LATE_START = 1_000_000;
/** In microseconds. A file's length may include this much silence after its last picture. */
const LONGEST_PADDING = 2_500_000;

/** What a session needs of its element. */
export interface SessionHost {
  screen: Screen;
  emit(type: string): void;
  /** The size and length are known, and `playback` exists. */
  onMetadata(): void;
  /** The first picture is on show. */
  onReady(): void;
  onEnd(): void;
  onError(): void;
}

/** The loading and playing of one file, with the events that `<video>` has for them. */
export class Session {
  info: FileInfo | undefined;
  playback: Playback<Frame> | undefined;
  error: PlaybackError | null = null;
  readyState: Ready = Ready.Nothing;
  ended = false;
  private readonly connection = new Connection((damage) => this.noteDamage(damage));
  private startTime = 0;
  private lastUpdate = 0;
  private hasNotice = false;
  private isClosed = false;

  /** `firstTime` is where to start, in microseconds. It may be changed until the metadata is known. */
  constructor(
    file: Blob | string,
    private readonly host: SessionHost,
    public firstTime: number,
  ) {
    this.open(file).catch((error: unknown) => this.fail(error));
  }

  async seek(time: number): Promise<void> {
    const { playback, info } = this;
    if (this.isClosed) return;
    if (!playback || !info) return void (this.firstTime = time);
    const target = Math.max(this.startTime, Math.min(time, info.duration || Infinity));
    this.ended = playback.paused && target === info.duration;
    const done = playback.seek(target);
    this.host.emit('seeking');
    await done;
    // Of seeks that overtook each other, only the last is announced.
    if (this.isClosed || this.error || playback.time !== target) return;
    for (const type of ['timeupdate', 'seeked']) this.host.emit(type);
  }

  close(): void {
    this.isClosed = true;
    this.playback?.close();
    this.connection.close();
  }

  private async open(file: Blob | string): Promise<void> {
    const { host } = this;
    const { info, feed } = await this.connection.open(file);
    let first: Frame | undefined;
    const playback = new Playback<Frame>(feed, {
      show: (frame) => {
        first ??= frame;
        host.screen.show(frame);
      },
      running: (isRunning) => this.noteRunning(isRunning),
      tick: () => this.noteTick(),
      end: () => this.noteEnd(),
      failure: (error) => this.fail(error),
      soundFailure: (error) => this.noteSilence(reasonOf(error)),
    });
    [this.info, this.playback, this.readyState] = [info, playback, Ready.Metadata];
    if (info.soundProblem) this.noteSilence(info.soundProblem);
    host.onMetadata();
    const target = Math.min(this.firstTime, info.duration || Infinity);
    this.ended = target === info.duration;
    await playback.seek(target);
    if (this.isClosed || this.error) return;
    if (!first && info.width > 0) throw new Error('none of its frames can be decoded');
    if (first && target === 0 && playback.time === 0 && first.timestamp > LATE_START)
      playback.time = this.startTime = first.timestamp;
    this.readyState = Ready.EnoughData;
    for (const type of ['loadeddata', 'canplay', 'canplaythrough']) host.emit(type);
    host.onReady();
  }

  private noteRunning(isRunning: boolean): void {
    this.readyState = isRunning ? Ready.EnoughData : this.playback?.seeking ? this.readyState : Ready.CurrentData;
    this.host.emit(isRunning ? 'playing' : 'waiting');
  }

  private noteTick(): void {
    if (performance.now() - this.lastUpdate < TIMEUPDATE_INTERVAL) return;
    this.lastUpdate = performance.now();
    this.setDuration(Math.max(this.info?.duration ?? NaN, this.playback?.time ?? 0));
    this.host.emit('timeupdate');
  }

  private noteEnd(): void {
    const { playback, info } = this;
    if (!playback || !info) return;
    // A file that is cut short still has its whole length in its header.
    if (Math.abs(playback.time - info.duration) < LONGEST_PADDING) playback.time = info.duration;
    this.setDuration(playback.time);
    this.ended = true;
    this.host.onEnd();
  }

  private setDuration(duration: number): void {
    if (!this.info || Object.is(duration, this.info.duration)) return;
    this.info.duration = duration;
    this.host.emit('durationchange');
  }

  private noteSilence(reason: string): void {
    this.hasNotice = true;
    this.host.screen.tell(`No sound: ${reason}.`);
  }

  private noteDamage(damage: string): void {
    if (!this.hasNotice) this.host.screen.tell(`This file is damaged (${damage}).`, true);
    this.hasNotice = true;
  }

  private fail(error: unknown): void {
    if (this.isClosed) return;
    this.error = playbackError(error, this.readyState > Ready.Nothing);
    this.close();
    this.host.screen.tell(`This cannot be played: ${this.error.message}.`);
    this.host.onError();
  }
}
