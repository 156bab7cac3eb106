import { expect, test } from 'vitest';
import { fuzz } from '../src/fuzz';
import { TARGETS } from '../src/targets';

test.each(Object.keys(TARGETS))('%s meets mutated input with typed errors only', async (target) => {
  const { count, faults } = await fuzz(target, target.endsWith('options') ? 4000 : 1000);
  // Inputs that were all refused, or all accepted, would have tested little.
  expect(faults).toBeGreaterThan(0);
  expect(faults).toBeLessThan(count);
});

test('a failure is reported', () => expect(fuzz('nothing', 1)).rejects.toThrow('there is no target'));
