import { expose, transfer } from 'comlink';
import type { ClipInfo, Origin } from './clip';
import { openMedia } from './open';
import { Reader, type Reading } from './reader';
import { clipOf } from './video';

let reader: Reader;
let queue: Promise<unknown> = Promise.resolve();

const api = {
  async open(origin: Origin): Promise<ClipInfo> {
    const clip = await clipOf(await openMedia(origin));
    reader = new Reader(clip);
    return clip.info;
  },
  /** Calls wait for each other, since they share one decoder. */
  async read(first: number, last: number, inspect: boolean): Promise<Reading> {
    const turn = queue.then(() => reader.read(first, last, inspect));
    queue = turn.catch(() => undefined);
    const reading = await turn;
    return transfer(
      reading,
      reading.frames.map(({ frame }) => frame.planes[0].data.buffer),
    );
  },
};

export type PlayApi = typeof api;
expose(api);
