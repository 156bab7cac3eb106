import { WorkerPool, type Frame, type Remote, type Service } from '@x/core';
import { webWorker } from '@x/core/browser';
import type { Delivery, FileInfo, FileReading } from '../decoding/file-reading';
import type { Feed } from '../playback/feed';
import { spawnWorker } from '../spawn';

/** Only its name, since its code belongs in the worker alone. */
const SERVICE = { name: 'player/file' } as Service<undefined, FileReading>;

/** The page's side of a file that is open in a worker of its own. */
export class Connection {
  private readonly pool = new WorkerPool({ size: 1, spawn: () => webWorker(spawnWorker()) });

  constructor(private readonly onDamage: (message: string) => void) {}

  async open(file: Blob | string): Promise<{ info: FileInfo; feed: Feed<Frame> }> {
    const remote: Remote<FileReading> = this.pool.open(SERVICE, undefined);
    const info = await remote.call('open', file);
    const unwrap = <Item>({ item, damage }: Delivery<Item>): Item | undefined => {
      if (damage) this.onDamage(damage);
      return item;
    };
    const feed: Feed<Frame> = { picture: (time) => remote.call('picture', time).then(unwrap) };
    if (info.hasSound) feed.sound = (start) => remote.call('sound', start).then(unwrap);
    return { info, feed };
  }

  /** Ends the worker. Calls in progress fail. */
  close(): void {
    this.pool.close();
  }
}
