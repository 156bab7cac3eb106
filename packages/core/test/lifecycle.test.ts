import { expect, it, vi } from 'vitest';
import { Lifecycle } from '../src/kit';

function setUp(options) {
  const remote = { call: () => Promise.reject(new Error('broken')), close: vi.fn() };
  return { remote, lifecycle: new Lifecycle({ size: 2, open: () => remote }, options) };
}

it('starts a call at once, and the next when it has ended in whichever way', async () => {
  const { lifecycle } = setUp({ role: 'encoder' });
  const log = [];
  const first = lifecycle.run(async () => {
    log.push('first');
    await lifecycle.progress();
    throw new Error('a bad frame');
  });
  const second = lifecycle.run(() => log.push('second'));
  expect(log).toEqual(['first']);
  await new Promise((resolve) => setTimeout(resolve));
  expect(log).toEqual(['first']);
  lifecycle.wake();
  await expect(first).rejects.toThrow('a bad frame');
  expect(await second).toBe(2);
});

it.each([
  ['encoder', 'broken'],
  ['decoder', 'goes on'],
])('after a call to a worker fails, the next call of the %s: %s', async (role, outcome) => {
  const { lifecycle } = setUp({ role });
  await expect(lifecycle.open({}, {}, 0).call('work')).rejects.toThrow('broken');
  expect(await lifecycle.run(() => 'goes on').catch(({ message }) => message)).toBe(outcome);
});

it('frees the objects once, opens no more, and ends a call that is waiting', async () => {
  const { lifecycle, remote } = setUp({ role: 'encoder' });
  lifecycle.open({}, {}, 0);
  const waiting = lifecycle.run(() => lifecycle.progress());
  lifecycle.close();
  lifecycle.close();
  await expect(waiting).rejects.toMatchObject({ code: 'invalid-option', message: 'the encoder is closed' });
  expect(remote.close).toHaveBeenCalledOnce();
  expect(lifecycle.size).toBe(0);
  expect(() => lifecycle.open({}, {}, 0)).toThrow('closed');
});

it.each([
  ['encoder', false, 'goes on'],
  ['encoder', true, 'the encoder is closed'],
  ['decoder', true, 'goes on'],
])('a closed %s that outlives its workers, having had some (%s): %s', async (role, hadWorkers, outcome) => {
  const { lifecycle } = setUp({ role, outlivesWorkers: true });
  if (hadWorkers) lifecycle.open({}, {}, 0);
  lifecycle.close();
  expect(await lifecycle.run(() => 'goes on').catch(({ message }) => message)).toBe(outcome);
});
