import { createFrame } from '@x/core';
import { encodeClip, expectPinned } from '@x/testkit/pins';
import { test } from 'vitest';
import { Btic1hEncoder } from '../src';

const CASES = [
  { preset: 'fast' },
  { preset: 'balanced' },
  { preset: 'best' },
  { bitrate: 200_000 },
  { quality: 30, sliceRows: 4 },
  { rangeCoding: true },
  { colorTransform: 'GDbDr', mipmaps: true },
  { miniMode: true },
];

function encode(options) {
  const layout = { width: 136, height: 76, format: 'RGBA', ...options };
  return encodeClip(
    () => new Btic1hEncoder(layout),
    (timestamp) => createFrame({ ...layout, timestamp }),
  );
}

test('the encoder writes the pinned bytes', () =>
  expectPinned(
    'pinned.txt',
    CASES.map((options) => [JSON.stringify(options), encode(options)]),
  ));
