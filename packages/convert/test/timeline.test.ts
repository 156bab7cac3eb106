import { expect, test } from 'vitest';
import { allFormats } from '../src/output/formats';
import { FrameCopy } from '../src/sound/copy';
import { mixDown } from '../src/sound/mix';
import { Resampler } from '../src/sound/resampler';
import { StampFilter } from '../src/sound/stamps';
import { Timeline } from '../src/sound/timeline';

const block = (plane, sampleRate, timestamp) => ({
  planes: [plane],
  numberOfChannels: 1,
  numberOfFrames: plane.length,
  sampleRate,
  timestamp,
});
const tone = (length, rate, pitch) =>
  Float32Array.from({ length }, (_, i) => Math.sin((2 * Math.PI * pitch * i) / rate));
const decibels = (errors) => -10 * Math.log10((2 * errors.reduce((sum, error) => sum + error ** 2, 0)) / errors.length);

function resampled(rate, pitch) {
  const resampler = new Resampler(rate, 48_000, 1);
  const out = new Float32Array(24_000);
  resampler.add([tone(rate, rate, pitch)], rate);
  expect(resampler.read(out)).toBe(true);
  return out;
}

test.each([
  [8000, 1000],
  [22_050, 7000],
  [44_100, 14_000],
  [96_000, 10_000],
])('a tone at %i Hz is resampled to within 80 dB', (rate, pitch) => {
  const ideal = tone(24_000, 48_000, pitch);
  expect(
    decibels(
      resampled(rate, pitch)
        .map((sample, i) => sample - ideal[i])
        .subarray(200),
    ),
  ).toBeGreaterThan(80);
});

test('what the lower rate cannot hold does not alias', () => {
  expect(decibels(resampled(96_000, 30_000).subarray(200))).toBeGreaterThan(80);
});

/** When the clicks in these blocks come out of a timeline, in microseconds. Low rates make an hour cheap. */
function clickTimes(blocks) {
  const timeline = new Timeline(500, 1, 10);
  const times = [];
  let count = 0;
  const listen = (frames) => {
    for (const frame of frames) {
      frame.forEach((sample, i) => sample > 0.5 && times.push(2000 * (count + i)));
      count += frame.length;
    }
  };
  for (const each of blocks) listen(timeline.push(each));
  listen(timeline.finish(0));
  return times.filter((time, i) => !(time - times[i - 1] < 10_000));
}

const click = Float32Array.from({ length: 10 }, (_, i) => +(i < 2));
const quiet = new Float32Array(10);

/** An hour of frames of 25 ms, in runs of 2.3 s that have one rounded timestamp each, as in RealMedia. */
const driftingStamps = (drift) =>
  Array.from({ length: 144_000 }, (_, i) => 1000 * Math.round((i - (i % 92)) * 25 * (1 + drift)) + 25_000 * (i % 92));

test.each([0.002, -0.002])('resampled sound follows an hour of timestamps that drift by %f', (drift) => {
  const stamps = driftingStamps(drift);
  const isClick = (i) => i % 12_000 === 11_990;
  const times = clickTimes(stamps.map((stamp, i) => block(isClick(i) ? click : quiet, 400, stamp)));
  const errors = stamps.filter((_, i) => isClick(i)).map((stamp, i) => Math.abs(times[i] - stamp));
  expect(times).toHaveLength(12);
  expect(Math.max(...errors)).toBeLessThan(20_000);
});

test.each([0.002, -0.002])('so does copied sound, end to end, with %f', (drift) => {
  const copy = new FrameCopy(
    { codec: 'aac', sampleRate: 40_960 },
    allFormats().find(({ name }) => name === 'mp4'),
  );
  let [count, worst] = [0, 0];
  for (const timestamp of driftingStamps(drift)) {
    const out = copy.push({ data: new Uint8Array(), timestamp, duration: 25_000 });
    count += out.length;
    if (out.length > 0) worst = Math.max(worst, Math.abs(25_000 * (count - 1) - timestamp));
  }
  expect(worst).toBeLessThanOrEqual(30_000);
});

test('a gap becomes silence, and an overlap is dropped', () => {
  const stamps = [100_000, 125_000, 1_000_000, 1_025_000, 500_000, 1_050_000];
  const times = clickTimes(stamps.map((stamp) => block(click, 400, stamp)));
  expect(times.map((time) => 25_000 * Math.round(time / 25_000))).toEqual(stamps.toSpliced(4, 1));
});

test('a stamp that leaps ahead and returns is mended, and one that stays is a gap', () => {
  const filtered = (seconds) => {
    const filter = new StampFilter(() => undefined);
    const packets = seconds.flatMap((second) => filter.push({ timestamp: 1e6 * second, duration: 1e6 }));
    return [...packets, ...filter.flush()].map(({ timestamp }) => timestamp / 1e6);
  };
  expect(filtered([0, 1, 500, 501, 4, 5])).toEqual([0, 1, 2, 3, 4, 5]);
  expect(filtered([0, 1, 500, 501, 502])).toEqual([0, 1, 500, 501, 502]);
  expect(filtered([0, 1, 1e6, 1e6 + 1])).toEqual([0, 1, 2, 3]);
});

test('5.1 is mixed down by sides, without the effects channel', () => {
  const planes = Array.from({ length: 6 }, (_, channel) =>
    Float32Array.from({ length: 6 }, (_, i) => +(i === channel)),
  );
  const mixed = mixDown({ planes, numberOfFrames: 6 }, 2).planes.map((plane) =>
    [...plane].map((share) => Math.round(100 * share)),
  );
  expect(mixed).toEqual([
    [41, 0, 29, 0, 29, 0],
    [0, 41, 29, 0, 0, 29],
  ]);
});
