import { SnowDecoder } from '@x/snow/decoder';
import { expectedMd5s, frameMd5 } from '@x/testkit';
import { ffmpegDemux } from '@x/testkit/ffmpeg';
import { join } from 'node:path';
import { expect, it } from 'vitest';

it.each(['39-cif-60-frames.avi', '40-720p.avi'])('decodes %s on the plain path', (name) => {
  const path = join(import.meta.dirname, 'vectors', name);
  const stream = ffmpegDemux(path);
  const decoder = new SnowDecoder({ ...stream, simd: false });
  expect(stream.packets.flatMap((packet) => decoder.decode(packet)).map(frameMd5)).toEqual(expectedMd5s(path));
});
