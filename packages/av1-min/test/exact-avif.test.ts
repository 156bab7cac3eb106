import { concatBytes } from '@x/bitio';
import { createFrame } from '@x/core';
import { missing, Random, scratchFolder } from '@x/testkit';
import { afterAll, describe, expect, it } from 'vitest';
import { judge, paintAny } from './support';
import { planItems } from '../src/avif/plan';
import { TileEncoder } from '../src/avif/tile-encoder';
import { finish } from '../src/encoding/frame-coder';
import { loadVideoModule } from '../src/encoding/video/module';
import { frameObu } from '../src/syntax/frame-header';
import { obu, OBU_TEMPORAL_DELIMITER } from '../src/syntax/obu';
import { sequenceHeader } from '../src/syntax/sequence';

const file = scratchFolder(afterAll);
// `pnpm sweep` runs many more.
const CASES = Number(process.env.SWEEP_CASES ?? 24);

describe.skipIf(missing('dav1d', 'aomdec'))('dav1d and aomdec show the reconstruction of a still picture', () => {
  it.each(Array.from({ length: CASES }, (_, seed) => seed))('for seed %i', async (seed) => {
    const random = new Random(seed);
    const content = ['scene', 'text', 'harsh', 'text'][seed % 4];
    const size = { width: random.int(1, 420), height: random.int(1, 200) };
    const [format, bitDepth] = [random.pick(['I420', 'I444', 'I400']), random.pick([8, 8, 10])];
    const image = paintAny(createFrame({ ...size, format, bitDepth }), content, 0, seed);
    const rate = random.pick([
      { quality: random.int(0, 100) },
      { quality: random.int(30, 70) },
      { quality: random.pick([0, 100]) },
      { lossless: true },
    ]);
    const options = {
      ...rate,
      preset: random.pick(['fast', 'balanced', 'best']),
      tune: random.bool(0.8) ? 'perceptual' : 'psnr',
    };
    const [[[job]], settings] = planItems(image, options);
    const shown = [];
    const tile = finish((await TileEncoder.open(loadVideoModule, settings)).steps(job, (frame) => shown.push(frame)));
    const { sequence, header } = job;
    const stream = concatBytes([
      obu(OBU_TEMPORAL_DELIMITER),
      sequenceHeader(sequence),
      frameObu(sequence, header, tile.filters, [tile.data]),
    ]);
    const { expected, ...decoded } = judge(stream, shown, file);
    expect(decoded, JSON.stringify({ content, ...size, format, bitDepth, ...options })).toEqual({
      dav1d: expected,
      aomdec: expected,
    });
  });
});
