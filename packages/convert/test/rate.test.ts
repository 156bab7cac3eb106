import { codecs } from '@x/convert';
import { convertFrame, createFrame, WorkerPool } from '@x/core';
import { frameMd5, paint } from '@x/testkit';
import { describe, expect, it, vi } from 'vitest';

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
  'a still in the middle': moving.map((_, i) => moving[Math.max(Math.min(i, 45), i - 75)]),
  'a still at the end': moving.map((_, i) => moving[Math.min(i, 90)]),
  'a fade through black': moving.map((frame, i) => dimmed(frame, (Math.abs(i - 75) - 10) / 20)),
  'fades in and out': moving.map((frame, i) => dimmed(frame, Math.min(i, 135 - i) / 30)),
};

/** Black, a still, motion that fades out, and then cuts to noise and back. */
const SURPRISES = [
  ...moving.slice(0, 20).map((frame) => dimmed(frame, 0)),
  ...moving.slice(0, 20).fill(moving[0]),
  ...moving.slice(0, 30).map((frame, i) => dimmed(frame, (29 - i) / 10)),
  ...moving.slice(0, 6).map((_, i) => paint(createFrame({ ...SIZE, format: 'I420' }), 'noise', i)),
  ...moving.slice(100, 120),
];

/** The most bits that wait in a buffer which drains at `rate`, in seconds. */
function fullest(packets, rate) {
  let bits = 0;
  return (
    Math.max(...packets.map(({ data }) => (bits = Math.max(0, bits - rate / FRAME_RATE) + 8 * data.length))) / rate
  );
}

describe.each(codecs.filter((codec) => codec.type === 'video' && codec.encoder))('$title', (codec) => {
  const [format] = codec.formats;
  const rate = format === 'RGBA' ? 100_000 : 30_000;

  async function encode(frames, options, pool) {
    const { width, height } = frames[0];
    const encoder = await codec.encoder(
      { width, height, format, frameRate: FRAME_RATE, preset: 'fast', ...options },
      pool,
    );
    const packets = [];
    for (const [i, frame] of frames.entries())
      packets.push(...(await encoder.encode({ ...convertFrame(frame, { format }), timestamp: 66_667 * i })));
    return [...packets, ...(await encoder.flush())];
  }

  it.each(Object.keys(CLIPS))('is at most a twentieth over its bit rate with %s', async (name) => {
    for (const lowDelay of [false, true]) {
      const packets = await encode(CLIPS[name], { bitrate: rate, lowDelay });
      expect(packets.reduce((bits, { data }) => bits + 8 * data.length, 0) / SECONDS / rate).toBeLessThan(1.05);
    }
  });

  it("gives a short clip's key frame about the share that it has at constant quality", async () => {
    const frames = moving.slice(0, 30);
    const constant = await encode(frames, { quality: 60 });
    const bits = constant.reduce((total, { data }) => total + 8 * data.length, 0);
    const [key] = await encode(frames, { bitrate: (bits * FRAME_RATE) / frames.length });
    expect(key.data.length / constant[0].data.length).toBeLessThan(1.6);
  });

  it.each([{ quality: 95 }, { quality: 95, lowDelay: true }, { bitrate: rate, sceneCuts: false, preset: 'balanced' }])(
    'never overruns the buffer of maxBitrate, and does use it, with %j',
    async (options) => {
      const shown = [];
      const onReconstruction = (frame) => shown.push(frameMd5(frame));
      const packets = await encode(SURPRISES, { ...options, maxBitrate: rate, onReconstruction });
      expect(fullest(packets, rate)).toBeLessThanOrEqual(1);
      expect(fullest(packets, rate)).toBeGreaterThan(0.5);
      // A frame that was coded twice leaves no trace of the first time. AV1's own tests have judges for that.
      const decoder = await codec.decoder?.(SIZE);
      if (decoder)
        expect([...packets.flatMap((each) => decoder.decode(each)), ...decoder.flush()].map(frameMd5)).toEqual(shown);
    },
  );

  it('keeps to maxBitrate with the same packets when it has a pool', async () => {
    const noise = paint(createFrame({ width: 512, height: 256, format: 'I420' }), 'noise');
    const frames = [0, 0, 0, 0, 1].map((light) => dimmed(noise, light));
    const options = { quality: 50, sceneCuts: false, maxBitrate: 2 * rate };
    const packets = await encode(frames, options, new WorkerPool({ size: 2, spawn: vi.fn() }));
    expect(fullest(packets, 2 * rate)).toBeLessThanOrEqual(1);
    expect(packets).toEqual(await encode(frames, options));
  });

  it('refuses a maxBitrate below the bit rate', async () => {
    await expect(encode(moving, { bitrate: rate, maxBitrate: rate - 1 })).rejects.toThrow('maxBitrate must be from');
  });
});
