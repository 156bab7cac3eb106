import { DamageLog } from '@x/convert';
import { packFrame } from '@x/core';
import { createHash } from 'node:crypto';
import { Failure } from '../failure';
import type { ReadFlags } from '../flags';
import { selectFrames, tellDamage, withInput } from '../input/open';
import { print } from '../terminal';

export function hash(path: string, flags: ReadFlags): Promise<void> {
  return withInput(path, flags, async (input) => {
    const damage = new DamageLog();
    let count = 0;
    for await (const frame of selectFrames(input, flags, { onDamage: damage.add })) {
      print(createHash('md5').update(packFrame(frame)).digest('hex'));
      count++;
    }
    tellDamage(input.name, damage);
    const where = (flags.from ?? flags.to) ? 'in that stretch of time' : (flags.start ?? 0);
    if (count === 0 && !damage.any) throw new Failure(`${input.name}: there is no frame ${where}`);
  });
}
