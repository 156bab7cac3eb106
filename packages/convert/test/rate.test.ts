import { codecs } from '@x/convert';
import { convertFrame, createFrame } from '@x/core';
import { paint } from '@x/testkit';
import { describe, expect, it } from 'vitest';

const SIZE = { width: 96, height: 64 };
const SECONDS = 10;
const FRAME_RATE = 15;
const moving = Array.from({ length: SECONDS * FRAME_RATE }, (_, i) =>
  paint(createFrame({ ...SIZE, format: 'I420' }), 'scene', i),
);

function dimmed(frame, light) {
  const gain = Math.min(Math.max(light, 0), 1);
  const dim = (black) => (sample) => black + gain * (sample - black);
  return { ...frame, planes: frame.planes.map((plane, i) => ({ ...plane, data: plane.data.map(dim(i ? 128 : 16)) })) };
}

const CLIPS = {
  'black at the start': moving.map((frame, i) => dimmed(frame, i - 45)),
  'black until near the end': moving.map((frame, i) => dimmed(frame, i - 120)),
  'a still at the start': moving.map((_, i) => moving[Math.max(0, i - 75)]),
  'a still at the end': moving.map((_, i) => moving[Math.min(i, 90)]),
  'a fade through black': moving.map((frame, i) => dimmed(frame, (Math.abs(i - 75) - 10) / 20)),
};

describe.each(codecs.filter((codec) => codec.type === 'video' && codec.encoder))('$title', (codec) => {
  const [format] = codec.formats;
  const rate = format === 'RGBA' ? 100_000 : 30_000;

  async function bitsOf(frames, options) {
    const encoder = await codec.encoder({ ...SIZE, format, frameRate: FRAME_RATE, preset: 'fast', ...options });
    const packets = frames.flatMap((frame, i) =>
      encoder.encode({ ...convertFrame(frame, { format }), timestamp: 66_667 * i }),
    );
    return [...packets, ...encoder.flush()].map(({ data }) => 8 * data.length);
  }

  it.each(Object.keys(CLIPS))('is at most a twentieth over its bit rate with %s', async (name) => {
    for (const lowDelay of [false, true]) {
      const bits = await bitsOf(CLIPS[name], { bitrate: rate, lowDelay });
      expect(bits.reduce((a, b) => a + b) / SECONDS / rate).toBeLessThan(1.05);
    }
  });

  it('keeps a high quality to its greatest bit rate', async () => {
    const fullest = (bits) => {
      let backlog = 0;
      return Math.max(...bits.map((each) => (backlog = Math.max(0, backlog - rate / FRAME_RATE) + each))) / rate;
    };
    const frames = CLIPS['black at the start'];
    expect(fullest(await bitsOf(frames, { quality: 95 }))).toBeGreaterThan(3);
    expect(fullest(await bitsOf(frames, { quality: 95, maxBitrate: rate }))).toBeLessThan(1.5);
    await expect(bitsOf([], { bitrate: rate, maxBitrate: rate - 1 })).rejects.toThrow('maxBitrate must be from');
  });
});
