import { Rv60Decoder } from '@x/rv60/decoder';
import { expectedMd5s, frameMd5 } from '@x/testkit';
import { expect, it } from 'vitest';
import { decodeAll, readVector, VECTORS } from './support';

it.each(['48-720p.rmhd', '49-1080p.rmhd'])('decodes %s on the plain path', async (name) => {
  const frames = decodeAll(new Rv60Decoder({ simd: false }), await readVector(name));
  expect(frames.map(frameMd5)).toEqual(expectedMd5s(VECTORS + name));
});
