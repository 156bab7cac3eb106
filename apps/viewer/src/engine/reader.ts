import { cloneFrame, convertFrame } from '@x/core';
import type { Clip, NumberedFrame } from './clip';

/** A frame this near ahead is reached sooner by decoding on than by seeking. */
const DECODE_ON = 24;

export interface Reading {
  /** Packed 8-bit copies. The last is the one asked for, or if that is lost the next that is not; past the end it is missing. */
  frames: NumberedFrame[];
  damage: string[];
}

/** Gives a clip's frames in any order. */
export class Reader {
  private cursor: ReturnType<Clip['frames']> | undefined;
  private next = 0;
  private inspect = false;
  private readonly damage: string[] = [];
  /** The frame at `next`, which is decoded while the page is busy with the one before. */
  private ahead: Promise<NumberedFrame | undefined> | undefined;

  constructor(private readonly clip: Clip) {}

  /** Reads the frames from `first` to `last`. Await each call before the next. */
  async read(first: number, last: number, inspect: boolean): Promise<Reading> {
    const inSequence = first === this.next;
    if (!this.cursor || inspect !== this.inspect || first < this.next || first > this.next + DECODE_ON) {
      await this.seek(first, inspect);
    }
    const frames: NumberedFrame[] = [];
    while (this.next <= last) {
      const decoded = await (this.ahead ?? this.decode());
      this.ahead = undefined;
      if (!decoded) break;
      const { index, frame } = decoded;
      this.next = index + 1;
      if (index >= first) frames.push({ index, frame: cloneFrame(convertFrame(frame, { bitDepth: 8 })) });
    }
    if (inSequence) this.decodeAhead();
    return { frames, damage: this.damage.splice(0) };
  }

  private async seek(index: number, inspect: boolean): Promise<void> {
    await this.ahead?.catch(() => undefined);
    await this.cursor?.return();
    this.cursor = this.clip.frames(index, inspect, (error) => this.damage.push(error.message));
    [this.next, this.inspect, this.ahead] = [index, inspect, undefined];
  }

  private async decode(): Promise<NumberedFrame | undefined> {
    return (await this.cursor?.next())?.value ?? undefined;
  }

  private decodeAhead(): void {
    // After a timer, so that the answer leaves first. A failure waits for the read that needs this frame.
    this.ahead = new Promise((resolve) => setTimeout(resolve)).then(() => this.decode());
    this.ahead.catch(() => undefined);
  }
}
