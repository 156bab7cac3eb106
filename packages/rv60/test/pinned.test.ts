import { createFrame } from '@x/core';
import { encodeClip, expectPinned } from '@x/testkit/pins';
import { test } from 'vitest';
import { Rv60Encoder } from '../src';

const CASES = [
  { preset: 'fast' },
  { preset: 'balanced' },
  { preset: 'best' },
  { bitrate: 200_000 },
  { lowDelay: true, quality: 30 },
  { qp: 4 },
];

function encode(options) {
  const layout = { width: 136, height: 76, format: 'I420', ...options };
  return encodeClip(
    () => new Rv60Encoder(layout),
    (timestamp) => createFrame({ ...layout, timestamp }),
  );
}

test('the encoder writes the pinned bytes', () =>
  expectPinned(
    'pinned.txt',
    CASES.map((options) => [JSON.stringify(options), encode(options)]),
  ));
