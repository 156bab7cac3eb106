import { expose } from 'comlink';
import type { ClipInfo, Origin } from './clip';
import { openClip } from './open';
import { Reader, type Reading } from './reader';

let reader: Reader;
let queue: Promise<unknown> = Promise.resolve();

const api = {
  async open(origin: Origin): Promise<ClipInfo> {
    const clip = await openClip(origin);
    reader = new Reader(clip);
    return clip.info;
  },
  /** Calls wait for each other, since they share one decoder. */
  read(index: number, inspect: boolean): Promise<Reading> {
    const reading = queue.then(() => reader.read(index, inspect));
    queue = reading.catch(() => undefined);
    return reading;
  },
};

export type PlayApi = typeof api;
expose(api);
