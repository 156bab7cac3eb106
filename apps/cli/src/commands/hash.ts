import { packFrame } from '@x/core';
import { createHash } from 'node:crypto';
import { Failure } from '../failure';
import type { ReadFlags } from '../flags';
import { selectFrames, withInput } from '../input/open';
import { Losses } from '../losses';
import { print } from '../terminal';

export function hash(path: string, flags: ReadFlags): Promise<void> {
  return withInput(path, flags, async (input) => {
    const losses = new Losses();
    let count = 0;
    for await (const frame of selectFrames(input, flags, { onDamage: losses.add, reuseFrames: true })) {
      print(createHash('md5').update(packFrame(frame)).digest('hex'));
      count++;
    }
    losses.tell(input.name);
    if (count === 0 && !losses.any) throw new Failure(`${input.name}: there is no frame ${flags.start ?? 0}`);
  });
}
