import type { SoundChunk, SoundStart } from './feed';
import { Speaker } from './speaker';

/** In microseconds of playing: how much is decoded ahead, and how much there must be to start. */
const AHEAD = 1_500_000;
const ENOUGH = 250_000;

/** Keeps a stretch of sound decoded ahead of the clock, and plays it while the clock runs. */
export class SoundTrack {
  private speaker: Speaker | undefined;
  private chunks: SoundChunk[] = [];
  /** Whether the chunks belong to the present time and rate, and where the feed is to start if it has not. */
  private isCurrent = false;
  private request: SoundStart | undefined;
  private isReading = false;
  private hasEnded = false;
  private hasFailed = false;
  private level = 1;

  constructor(
    private readonly read: (start?: SoundStart) => Promise<SoundChunk | undefined>,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  set volume(volume: number) {
    this.level = volume;
    if (this.speaker) this.speaker.volume = volume;
  }

  /** Whether there is nothing left to hear. */
  get isOver(): boolean {
    return this.hasFailed || !this.isCurrent || (this.hasEnded && this.chunks.length === 0);
  }

  /** Reads ahead of `time`, and returns whether the clock may run. */
  prepare(time: number, rate: number): boolean {
    if (this.hasFailed) return true;
    if (!this.isCurrent) [this.isCurrent, this.hasEnded, this.request] = [true, false, { time, rate }];
    while (this.chunks.length > 0 && this.chunks[0].end <= time) this.chunks.shift();
    void this.readAhead(time + AHEAD * rate);
    if (this.speaker?.isPlaying || this.isOver) return true;
    const isFilled = this.hasEnded || this.end >= time + ENOUGH * rate;
    return this.speaker?.wake() !== 'starting' && isFilled;
  }

  /** Plays on from `time`. Returns the time that is heard, or nothing if the clock must run by itself. */
  follow(time: number, rate: number): number | undefined {
    const { speaker, chunks } = this;
    if (speaker?.wake() !== 'running') return void speaker?.stop();
    if (!speaker.isPlaying && chunks.length > 0) speaker.start(chunks, time, rate);
    if (!speaker.isPlaying) return undefined;
    return speaker.heard() ?? this.end;
  }

  /** Falls silent, but keeps what is decoded. */
  halt(isPause: boolean): void {
    if (isPause) this.speaker?.sleep();
    else this.speaker?.stop();
  }

  /** Forgets what is decoded, since the time or the rate has changed. */
  discard(): void {
    this.speaker?.stop();
    this.chunks = [];
    this.isCurrent = false;
  }

  close(): void {
    this.hasFailed = true;
    this.discard();
    this.speaker?.close();
    this.speaker = undefined;
  }

  private get end(): number {
    return this.chunks.at(-1)?.end ?? -Infinity;
  }

  private async readAhead(until: number): Promise<void> {
    if (this.isReading) return;
    this.isReading = true;
    try {
      while (this.isCurrent && !this.hasEnded && this.end < until) {
        const { request } = this;
        this.request = undefined;
        const chunk = await this.read(request);
        // A seek meanwhile makes it worthless, and `until` too.
        if (!this.isCurrent || this.request) break;
        if (chunk) this.take(chunk);
        else this.hasEnded = true;
      }
    } catch (error) {
      if (!this.hasFailed) this.onFailure(error);
      this.close();
    }
    this.isReading = false;
  }

  private take(chunk: SoundChunk): void {
    this.speaker ??= Object.assign(new Speaker(chunk.sampleRate), { volume: this.level });
    this.chunks.push(chunk);
    this.speaker.append(chunk);
  }
}
