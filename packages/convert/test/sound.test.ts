import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { convert, open } from '../dist/node.js';
import { collect, file, said } from './support';

const [COOK, AAC] = [file('30-sync-cook.rmvb'), file('31-sync-aac.rmhd')];
const QUICK = { preset: 'fast', resize: { width: 32 } };

test.each([
  [AAC, { to: 'webm' }, /AAC.*WebM cannot hold it.*\.mp4, \.mkv or \.mov would keep it/],
  [COOK, { to: 'ivf' }, /Cook.*IVF cannot hold it.*\.webm.*\.wav would keep it/],
  [COOK, { to: 'webm', frameRate: 50 }, /`frameRate` changes the speed/],
  [
    COOK,
    { to: 'webm', codecs: [{ type: 'audio', name: 'cook', decoder: () => Promise.reject(new Error('no')) }] },
    /cannot be converted: no/,
  ],
  [COOK, { to: 'webm', audio: false }, /^(?!.*(audio|sound))/s],
])('sound that is left out does not stop the picture (%#)', async (input, options, text) => {
  const result = await convert(input, { ...QUICK, maxFrames: 3, ...options });
  expect([result.frames, (await open(result.bytes)).audio]).toEqual([3, undefined]);
  expect(said(result)).toMatch(text);
});

test('an open file gives its sound from any time on, cut to the sample', async () => {
  const media = await open(readFileSync(COOK));
  const blocks = await collect(media.sound({ startTime: 2.9e6, endTime: 3.5e6 }));
  const left = blocks.flatMap(({ planes }) => [...planes[0]]);
  expect(Math.abs(blocks[0].timestamp - 2.9e6)).toBeLessThan(23);
  expect(Math.abs(left.length / 44.1 - 600)).toBeLessThan(2);
  expect(Math.abs(left.findIndex((sample) => Math.abs(sample) > 0.1) / 44.1 - 100)).toBeLessThan(5);
  await expect(convert(AAC, { to: 'wav' })).rejects.toThrow(/AAC, which xcodec does not decode; .*\.mp4/);
});

test('the output is interleaved, although the encoder holds frames back', async () => {
  const { bytes } = await convert(COOK, { to: 'webm', ...QUICK });
  let [heardUpTo, apart] = [0, 0];
  const onAudio = ({ timestamp }) => void (heardUpTo = timestamp);
  for await (const { timestamp } of (await open(bytes)).demuxer.packets({ onAudio }))
    apart = Math.max(apart, Math.abs(timestamp - heardUpTo));
  expect(apart).toBeLessThan(100_000);
});
