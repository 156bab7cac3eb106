import { SoundReader } from '@x/player/decoding';
import type { SoundChunk, SoundStart } from '@x/player/playback';
import { expose, transfer } from 'comlink';
import type { ClipInfo, Origin } from './clip';
import { openMedia } from './open';
import { Reader, type Reading } from './reader';
import { clipOf } from './video';

let reader: Reader;
let soundReader: SoundReader;
const soundDamage: string[] = [];
let queue: Promise<unknown> = Promise.resolve();

const api = {
  async open(origin: Origin): Promise<ClipInfo> {
    const media = await openMedia(origin, true);
    const clip = await clipOf(media);
    soundReader = new SoundReader(media, ({ message }) => soundDamage.push(message));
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
  async sound(start: SoundStart | undefined): Promise<{ chunk: SoundChunk | undefined; damage: string[] }> {
    const chunk = await soundReader.read(start);
    return transfer({ chunk, damage: soundDamage.splice(0) }, chunk?.planes.map(({ buffer }) => buffer) ?? []);
  },
};

export type PlayApi = typeof api;
expose(api);
