import { packedSize } from '@x/core';
import type { SoundChunk, SoundStart } from '@x/player/playback';
import type { ClipInfo, NumberedFrame, Origin } from '../engine/clip';
import type { PlayApi } from '../engine/play.worker';
import { connect } from './remote';

const REMEMBERED_BYTES = 2 ** 26;
const MOST_REMEMBERED = 16;

/** The frames of one file, from a worker of its own. It remembers the latest, so that stepping back seldom has to seek. */
export class Feed {
  private readonly worker = connect<PlayApi>(
    new Worker(new URL('../engine/play.worker.ts', import.meta.url), { type: 'module' }),
  );
  private recent: NumberedFrame[] = [];
  private room = 1;

  constructor(private readonly onDamage: (message: string) => void = () => undefined) {}

  open(origin: Origin): Promise<ClipInfo> {
    return this.worker.guard(this.worker.api.open(origin));
  }

  /** The frame asked for, or if that is lost the next that is not; none past the end. */
  async read(index: number, inspect: boolean): Promise<NumberedFrame | undefined> {
    const remembered = this.recent.findLast((each) => each.index === index);
    if (remembered && (!inspect || remembered.frame.report)) return remembered;
    const steppingBack = index + 1 === this.recent.at(0)?.index;
    const first = steppingBack ? Math.max(0, index + 1 - this.room) : index;
    const { frames, damage } = await this.worker.guard(this.worker.api.read(first, index, inspect));
    damage.forEach(this.onDamage);
    const found = frames.at(-1);
    if (!found) return undefined;
    const follows = first - 1 === this.recent.at(-1)?.index;
    this.room = Math.max(1, Math.min(MOST_REMEMBERED, Math.floor(REMEMBERED_BYTES / packedSize(found.frame))));
    this.recent = [...(follows ? this.recent : []), ...frames].slice(-this.room);
    return found.index >= index ? found : undefined;
  }

  async sound(start: SoundStart | undefined): Promise<SoundChunk | undefined> {
    const { chunk, damage } = await this.worker.guard(this.worker.api.sound(start));
    damage.forEach(this.onDamage);
    return chunk;
  }

  /** Ends the worker. Reads in progress never settle. */
  close(): void {
    this.worker.close();
  }
}
