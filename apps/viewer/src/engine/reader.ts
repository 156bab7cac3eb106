import { convertFrame, packedSize } from '@x/core';
import type { Clip, NumberedFrame } from './clip';

/** A frame this near ahead is reached sooner by decoding on than by seeking. */
const DECODE_ON = 24;
const REMEMBERED_BYTES = 2 ** 26;
const MOST_REMEMBERED = 16;

export interface Reading {
  /** The frame asked for, or if that is lost the next that is not; none past the end. */
  found: NumberedFrame | undefined;
  damage: string[];
}

/** Gives a clip's frames in any order. It remembers the latest, so that stepping back seldom has to seek. */
export class Reader {
  private cursor: ReturnType<Clip['frames']> | undefined;
  private next = 0;
  private inspect = false;
  private recent: NumberedFrame[] = [];
  private room = 1;
  private readonly damage: string[] = [];

  constructor(private readonly clip: Clip) {}

  async read(index: number, inspect: boolean): Promise<Reading> {
    const stale = inspect && !this.inspect;
    const remembered = stale ? undefined : this.recent.find((each) => each.index === index);
    if (remembered) return { found: remembered, damage: [] };
    if (!this.cursor || inspect !== this.inspect || index < this.next || index > this.next + DECODE_ON) {
      const steppingBack = index + 1 === this.recent.at(0)?.index;
      await this.seek(Math.max(0, steppingBack ? index + 1 - this.room : index), inspect);
    }
    let found: NumberedFrame | undefined;
    do found = await this.advance();
    while (found && found.index < index);
    return { found, damage: this.damage.splice(0) };
  }

  private async seek(index: number, inspect: boolean): Promise<void> {
    await this.cursor?.return();
    this.cursor = this.clip.frames(index, inspect, (error) => this.damage.push(error.message));
    [this.next, this.inspect, this.recent] = [index, inspect, []];
  }

  private async advance(): Promise<NumberedFrame | undefined> {
    const { value } = (await this.cursor?.next()) ?? {};
    if (!value) return undefined;
    const found = {
      index: value.index,
      frame: { ...convertFrame(value.frame, { bitDepth: 8 }), report: value.frame.report },
    };
    this.next = found.index + 1;
    this.room = Math.max(1, Math.min(MOST_REMEMBERED, Math.floor(REMEMBERED_BYTES / packedSize(found.frame))));
    this.recent = [...this.recent, found].slice(-this.room);
    return found;
  }
}
