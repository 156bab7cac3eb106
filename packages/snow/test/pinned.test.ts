import { createFrame } from '@x/core';
import { encodeClip, expectPinned } from '@x/testkit/pins';
import { test } from 'vitest';
import { SnowEncoder } from '../src';

const CASES = [
  { preset: 'fast' },
  { preset: 'balanced' },
  { preset: 'best' },
  { bitrate: 200_000 },
  { lowDelay: true, quality: 30 },
  { lossless: true },
  { format: 'I444', wavelet: '5/3' },
];

function encode(options) {
  const layout = { width: 136, height: 76, format: 'I420', ...options };
  return encodeClip(
    () => new SnowEncoder(layout),
    (timestamp) => createFrame({ ...layout, timestamp }),
  );
}

test('the encoder writes the pinned bytes', () =>
  expectPinned(
    'pinned.txt',
    CASES.map((options) => [JSON.stringify(options), encode(options)]),
  ));
