import { convertFrame, createFrame, packFrame } from '@x/core';
import { paint, scratchFolder } from '@x/testkit';
import { ffmpegDemux, ffmpegFrames } from '@x/testkit/ffmpeg';
import { BufferTarget, Mp4OutputFormat, Output, VideoSample, VideoSampleSource, WebMOutputFormat } from 'mediabunny';
import { writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { registerAv1Encoder } from '../dist/mediabunny.js';

const scratch = scratchFolder(afterAll);
registerAv1Encoder({ preset: 'fast' });

const PACKERS = {
  I420: packFrame,
  NV12: ({ planes: [y, u, v] }) => Uint8Array.from([...y.data, ...[...u.data].flatMap((cb, i) => [cb, v.data[i]])]),
  BGRA: (frame) => packFrame(convertFrame(frame, { format: 'RGBA' })).map((_, i, all) => all[i % 2 ? i : i ^ 2]),
};

test.each([
  ['I420', Mp4OutputFormat],
  ['NV12', WebMOutputFormat],
  ['BGRA', Mp4OutputFormat],
])('mediabunny encodes %s samples, with key frames where it wants them', async (format, Format) => {
  const frames = Array.from({ length: 10 }, (_, i) =>
    paint(createFrame({ width: 64, height: 48, format: 'I420' }), 'scene', i),
  );
  const output = new Output({ format: new Format(), target: new BufferTarget() });
  const source = new VideoSampleSource({ codec: 'av1', bitrate: 500_000, keyFrameInterval: 0.4 });
  output.addVideoTrack(source);
  await output.start();
  for (const [i, frame] of frames.entries()) {
    const init = { format, codedWidth: 64, codedHeight: 48, timestamp: i / 8, duration: 1 / 8 };
    const sample = new VideoSample(PACKERS[format](frame), init);
    await source.add(sample);
    sample.close();
  }
  await output.finalize();
  writeFileSync(scratch(format), new Uint8Array(output.target.buffer));
  expect(ffmpegDemux(scratch(format)).packets.flatMap(({ key }, i) => (key ? i : []))).toEqual([0, 4, 7]);
  const [shown, last] = [ffmpegFrames(scratch(format))[9], packFrame(frames[9])];
  expect(last.reduce((sum, value, i) => sum + Math.abs(value - shown[i]), 0) / last.length).toBeLessThan(3);
});

test('RGB samples keep their primaries', async () => {
  const output = new Output({ format: new Mp4OutputFormat(), target: new BufferTarget() });
  let colorSpace;
  const onEncodedPacket = (_, metadata) => (colorSpace ??= metadata.decoderConfig.colorSpace);
  const source = new VideoSampleSource({ codec: 'av1', bitrate: 500_000, onEncodedPacket });
  output.addVideoTrack(source);
  await output.start();
  const p3 = { primaries: 'smpte432', transfer: 'iec61966-2-1' };
  const init = { format: 'RGBA', codedWidth: 16, codedHeight: 16, timestamp: 0, duration: 1, colorSpace: p3 };
  const sample = new VideoSample(new Uint8Array(1024), init);
  await source.add(sample);
  sample.close();
  await output.finalize();
  expect(colorSpace).toMatchObject(p3);
});
