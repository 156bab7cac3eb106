// Draws a balloon over passing mountains, and writes it to samples/ in each codec. The RV40 file has a tune too.
import { Av1Encoder } from '@x/av1-min';
import { Btic1hEncoder } from '@x/btic1h';
import { AviMuxer, IvfMuxer, MemorySink, RealMediaMuxer } from '@x/containers';
import { convertFrame, createFrame } from '@x/core';
import { Rv60Encoder } from '@x/rv60';
import { SnowEncoder } from '@x/snow';
import { writeFileSync } from 'node:fs';
import { writeCook } from './write-cook.js';
import { writeRv40 } from './write-rv40.js';

const [WIDTH, HEIGHT, FRAMES] = [640, 360, 50];

const unit = (value) => Math.max(0, Math.min(1, value));
const lerp = (a, b, share) => a + (b - a) * unit(share);
const blend = (a, b, share) => [lerp(a[0], b[0], share), lerp(a[1], b[1], share), lerp(a[2], b[2], share)];
const hash = (x, y) =>
  (Math.imul(Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1) ^ (x >> 3), 0x85ebca6b) >>> 8) / 2 ** 24;

const ease = (t) => t * t * (3 - 2 * t);
const across = (x, row) => hash(x, row) + (hash(x + 1, row) - hash(x, row)) * ease(x % 1);

function noise(x, y, octaves) {
  const value = across(x, y) + (across(x, y + 1) - across(x, y)) * ease(y % 1);
  return octaves > 1 ? 0.55 * value + 0.45 * noise(2.1 * x + 7, 2.1 * y + 3, octaves - 1) : value;
}

function sky(x, y, time) {
  const base = blend(blend([38, 72, 150], [226, 132, 142], y / 170), [255, 206, 132], (y - 140) / 90);
  const fromSun = Math.sqrt((x - 460) ** 2 + (y - 168) ** 2);
  const lit = blend(blend(base, [255, 222, 160], 0.8 * Math.exp(-fromSun / 70)), [255, 250, 226], 27 - fromSun);
  return blend(lit, [255, 214, 200], 2.4 * (noise((x + 0.4 * time) / 130, y / 24, 4) - 0.53) * unit(1.5 - y / 130));
}

/** From the nearest: height, speed and colour. */
const RIDGES = [
  [330, 3.4, [22, 30, 58]],
  [280, 2, [52, 50, 98]],
  [236, 1.1, [96, 72, 130]],
  [196, 0.5, [150, 104, 150]],
];

function landscape(x, y, time, i = 0) {
  if (i === RIDGES.length || y < 140) return sky(x, y, time);
  const [level, speed, tone] = RIDGES[i];
  const along = x + speed * time;
  const depth = y - level + 110 * (noise(along / 120, 9 * i, 5) - 0.5);
  if (depth < 0) return landscape(x, y, time, i + 1);
  const rock = blend([0, 0, 0], tone, 0.6 + 0.7 * noise((along + depth / 2) / 20, y / 16, 4));
  const hazy = blend(rock, [232, 160, 150], depth / (560 - 130 * i));
  return depth < 1 ? blend(landscape(x, y, time, i + 1), hazy, depth) : hazy;
}

function balloon(color, x, y, [centreX, centreY, radius]) {
  const [u, v] = [(x - centreX) / radius, (y - centreY) / radius];
  if (Math.abs(u) > 1.1 || v < -1.1 || v > 1.8) return color;
  const half = v < 0.6 ? Math.sqrt(Math.max(0, 1 - v * v)) : v < 1.35 ? 0.8 - 0.82 * (v - 0.6) : 0;
  const stripe = 0.5 + 5 * Math.cos(9 * Math.asin(Math.max(-1, Math.min(1, u / (half || 1)))));
  const cloth = blend([226, 56, 60], [255, 236, 196], stripe).map((value) => value * (0.8 + 0.22 * u - 0.1 * v));
  const basket = radius * Math.min(0.14 - Math.abs(u), 0.1 - Math.abs(v - 1.63));
  const ropes = v > 1.3 && v < 1.6 ? 1 - radius * Math.abs(Math.abs(u) - 0.14) : 0;
  return blend(blend(color, [70, 44, 34], Math.max(basket + 0.5, ropes)), cloth, radius * (half - Math.abs(u)));
}

function draw(time) {
  const frame = createFrame({
    width: WIDTH,
    height: HEIGHT,
    format: 'RGBA',
    timestamp: 40_000 * time,
    duration: 40_000,
  });
  const balloons = [
    [560 - 0.7 * time, 84 + 0.2 * time, 15],
    [150 + 1.8 * time, 140 - 0.9 * time, 52],
  ];
  for (let i = 0; i < WIDTH * HEIGHT; i++) {
    const [x, y] = [i % WIDTH, Math.floor(i / WIDTH)];
    const color = balloons.reduce((under, each) => balloon(under, x, y, each), landscape(x, y, time));
    // Only BTIC1H keeps the alpha, which fades the corners.
    frame.planes[0].data.set([...color, 255 * unit(9 - 8.6 * Math.hypot(x / 320 - 1, y / 180 - 1) ** 0.6)], 4 * i);
  }
  return frame;
}

/** Plucked notes, one every sixth of a second. */
function tune(seconds) {
  return [0, 4, 7, 12, 11, 7, 9, 5, 2, 7, 0].reduce((sum, semitones, i) => {
    const since = seconds - i / 6;
    const phase = 2 * Math.PI * 392 * 2 ** (semitones / 12) * since;
    const envelope = since < 0 ? 0 : unit(since / 0.01) * Math.exp(-8 * since);
    return sum + envelope * (0.16 * Math.sin(phase) + 0.04 * Math.sin(2 * phase));
  }, 0);
}

const frames = Array.from({ length: FRAMES }, (_, time) => draw(time));
const frameRate = { numerator: 25, denominator: 1 };

async function save(name, Muxer, video, packets, sound) {
  const sink = new MemorySink();
  const muxer = new Muxer(sink, { ...video, codec: name.split('.')[0], frameRate }, sound?.audio);
  for (const packet of packets) await muxer.write(packet);
  for (const packet of sound?.packets ?? []) await muxer.writeAudio(packet);
  await muxer.finish();
  writeFileSync(new URL(`../samples/${name}`, import.meta.url), sink.bytes);
}

const planar = frames.map((frame) => convertFrame(frame, { format: 'I420' }));
await save('rv40.rmvb', RealMediaMuxer, planar[0], writeRv40(planar, 14, 32), writeCook(tune, FRAMES / 25));
for (const [name, Encoder, Muxer, format, quality] of [
  ['rv60.rmhd', Rv60Encoder, RealMediaMuxer, 'I420', 53],
  ['snow.avi', SnowEncoder, AviMuxer, 'I420', 60],
  ['btic1h.avi', Btic1hEncoder, AviMuxer, 'RGBA', 36],
  ['av1.ivf', Av1Encoder, IvfMuxer, 'I420', 66],
]) {
  const input = frames.map((frame) => convertFrame(frame, { format }));
  const encoder = new Encoder({ ...input[0], quality, keyInterval: 32 });
  await save(name, Muxer, input[0], [...input.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()]);
}
