// A codec's own tests run its source. The build shortens names, which only the plain path can get wrong.
import { codecs } from '@x/convert';
import { createFrame } from '@x/core';
import { frameMd5, md5, paint } from '@x/testkit';
import { expect, it } from 'vitest';

const cases = codecs
  .filter(({ encoder }) => encoder)
  .flatMap((codec) => ['fast', 'best'].map((preset) => [codec.title, preset, codec]));

it.each(cases)('%s, as built, is the same on both paths with the preset %s', async (_, preset, codec) => {
  const layout = { width: 48, height: 32, format: codec.formats[0] };
  const frames = [0, 1, 2].map((i) => paint(createFrame({ ...layout, timestamp: 40_000 * i }), 'scene', i));
  const run = async (simd) => {
    const encoder = await codec.encoder({ ...layout, preset, simd });
    const packets = [...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()];
    const decoder = await codec.decoder?.({ ...layout, codec: codec.name, simd });
    const shown = decoder ? [...packets.flatMap((packet) => decoder.decode(packet)), ...decoder.flush()] : [];
    return [...packets.map(({ data }) => md5(data)), ...shown.map(frameMd5)];
  };
  expect(await run(false)).toEqual(await run(true));
});
