import { createFrame } from '@x/core';
import { encodeClip, expectPinned } from '@x/testkit/pins';
import { test } from 'vitest';
import { Av1Encoder, encodeAvif } from '../src';
import { paintAny } from './support';

const CASES = [
  { preset: 'fast' },
  { preset: 'balanced' },
  { preset: 'best' },
  { bitrate: 200_000 },
  { lowDelay: true, quality: 30 },
  { lossless: true, height: 20 },
  { format: 'I444', bitDepth: 10, quality: 80 },
  { format: 'I400', qp: 90 },
];

function encode(options) {
  const layout = { width: 136, height: 76, format: 'I420', ...options };
  return encodeClip(
    () => new Av1Encoder(layout),
    (timestamp) => createFrame({ ...layout, timestamp }),
  );
}

test('the encoder writes the pinned bytes', () =>
  expectPinned(
    'pinned.txt',
    CASES.map((options) => [JSON.stringify(options), encode(options)]),
  ));

const PICTURES = [
  { preset: 'fast' },
  { preset: 'balanced' },
  { preset: 'best' },
  { quality: 20, format: 'I420' },
  { quality: 85, format: 'I444', bitDepth: 10 },
  { lossless: true },
  { tune: 'psnr' },
];

test('encodeAvif writes the pinned bytes', async () => {
  const outputs = [];
  for (const content of ['scene', 'harsh', 'text']) {
    const image = paintAny(createFrame({ width: 203, height: 141, format: 'RGBA' }), content);
    for (const options of PICTURES)
      outputs.push([`${content} ${JSON.stringify(options)}`, [await encodeAvif(image, options)]]);
  }
  await expectPinned('pinned-avif.txt', outputs);
});
