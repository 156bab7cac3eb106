import { invalidData } from '@x/core';
import { missing, run, scratchFolder } from '@x/testkit';
import { launchChromium } from '@x/testkit/browser';
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { convert, join, open } from '../dist/node.js';
import { audioCodecOf, file, flashesAndBeeps, heard, said } from './support';

const scratch = scratchFolder(afterAll);
const [COOK, AAC] = [file('30-sync-cook.rmvb'), file('31-sync-aac.rmhd')];
const QUICK = { preset: 'fast', resize: { width: 32 } };
let count = 0;

function save({ bytes, notes }, to) {
  const path = scratch(`${count++}.${to}`);
  writeFileSync(path, bytes);
  return { path, notes };
}

const converted = async (input, to, options = {}) => save(await convert(input, { to, ...QUICK, ...options }), to);

/** Returns how long the sound lasts. */
function expectInSync({ path }, times) {
  const { flashes, beeps, seconds } = flashesAndBeeps(path);
  expect(flashes.map((flash) => +flash.toFixed(2))).toEqual(times);
  expect(beeps).toHaveLength(times.length);
  expect(Math.max(...beeps.map((beep, i) => Math.abs(beep - flashes[i])))).toBeLessThanOrEqual(0.015);
  return seconds;
}

/** Four seconds with a flash and a beep at 1, 2 and 3, as Snow and the given sound. */
function made(to, ...sound) {
  const path = scratch(`${count++}.${to}`);
  const picture = "color=black:32x32:25:d=4,geq=lum='if(gt(T,0.9)*lt(mod(T+0.01,1),0.08),235,16)':cb=128:cr=128";
  const beep = "aevalsrc='gte(t,1)*lt(mod(t,1),0.08)*sin(2*PI*500*t)/2':d=4:s=44100";
  run('ffmpeg', [
    '-f',
    'lavfi',
    '-i',
    picture,
    '-f',
    'lavfi',
    '-i',
    beep,
    '-c:v',
    'snow',
    '-q:v',
    2,
    '-c:a',
    ...sound,
    path,
  ]);
  return path;
}

describe.skipIf(missing('ffmpeg', 'ffprobe'))('each beep is within 15 ms of its flash', () => {
  describe.each([
    ['Cook', 'webm', COOK, 'opus'],
    ['Cook', 'mp4', COOK, 'opus'],
    ['AAC', 'mp4', AAC, 'aac'],
    ['AAC', 'mkv', AAC, 'aac'],
  ])('%s to .%s', (_, to, input, codec) => {
    test('whole', async () => {
      const output = await converted(input, to);
      expectInSync(output, [1, 2, 3, 4, 5]);
      expect(audioCodecOf(output.path)).toBe(codec);
    });

    test('cut at both ends', async () => {
      const seconds = expectInSync(await converted(input, to, { startFrame: 37, maxFrames: 70 }), [0.52, 1.52, 2.52]);
      expect(Math.abs(seconds - 2.8)).toBeLessThan(0.03);
    });

    test('cut into parts and joined', async () => {
      const parts = [];
      for (let startFrame = 0; startFrame < 150; startFrame += 31)
        parts.push((await converted(input, to, { startFrame, maxFrames: 31 })).path);
      expectInSync(save(await join(parts, { to }), to), [1, 2, 3, 4, 5]);
    });
  });

  test('Cook from a stream', async () => {
    const stream = new Blob([readFileSync(COOK)]).stream();
    expectInSync(await converted(stream, 'mkv', { startTime: 1.48e6, endTime: 4.2e6 }), [0.52, 1.52, 2.52]);
  });

  test('Cook that is copied into RealMedia, and joined there', async () => {
    const part = await converted(COOK, 'rmhd', { startFrame: 37, maxFrames: 70 });
    const { bytes } = await join([part.path, part.path], { to: 'rmhd' });
    expect((await open(bytes)).audio.codec).toBe('cook');
    expectInSync(await converted(bytes, 'mkv'), [0.52, 1.52, 2.52, 3.32, 4.32, 5.32]);
  });

  test.each([
    ['mkv', 'aac', 'mov'],
    ['mov', 'aac', 'mkv'],
    ['mkv', 'libmp3lame', 'mp4'],
    ['mkv', 'ac3', 'mp4'],
    ['mkv', 'libopus', 'webm'],
    ['mkv', 'libopus', 'mp4'],
    ['mkv', 'libvorbis', 'webm'],
    ['mkv', 'flac', 'mp4'],
    ['avi', 'pcm_s16le', 'avi'],
    ['avi', 'pcm_u8', 'mkv'],
    ['mov', 'pcm_s24be', 'mov'],
    ['nut', 'pcm_s16le', 'mp4'],
    ['avi', 'libmp3lame', 'avi'],
    ['avi', 'ac3', 'avi'],
    ['avi', 'pcm_s16le', 'webm'],
    ['mov', 'pcm_mulaw', 'webm'],
  ])('.%s with %s to .%s, as far as in the input', async (from, encoder, to) => {
    const input = made(from, encoder);
    const offset = (path) => {
      const { flashes, beeps } = flashesAndBeeps(path);
      expect(beeps).toHaveLength(flashes.length);
      return beeps.at(-1) - flashes.at(-1);
    };
    const before = offset(input);
    for (const options of [{}, { startFrame: 37, maxFrames: 50 }]) {
      const { path } = await converted(input, to, options);
      const isEncoded = to === 'webm' && encoder.startsWith('pcm');
      expect(audioCodecOf(path)).toBe(isEncoded ? 'opus' : audioCodecOf(input));
      expect(Math.abs(offset(path) - before)).toBeLessThanOrEqual(to === 'avi' ? 0.018 : 0.005);
    }
  });

  test('damage costs only its stretch, and is a note', async () => {
    const media = await open(COOK);
    const decoder = async (setup) => {
      const real = await media.audioCodec.decoder(setup);
      const damaged = ({ timestamp }) => timestamp > 1.9e6 && timestamp < 2.3e6;
      const decode = (packet) => (damaged(packet) ? fail() : real.decode(packet));
      return { decode, flush: () => real.flush() };
    };
    const fail = () => {
      throw invalidData('a frame is wrong');
    };
    const { path, notes } = await converted(COOK, 'webm', { codecs: [{ ...media.audioCodec, decoder }] });
    await media.close();
    expect(flashesAndBeeps(path).beeps.map((beep) => +beep.toFixed(1))).toEqual([1, 3, 4, 5]);
    expect(Math.abs(flashesAndBeeps(path).beeps[3] - 5)).toBeLessThan(0.015);
    expect(notes.filter(({ code }) => code === 'sound-damage')).toEqual([
      { code: 'sound-damage', message: expect.stringMatching(/damaged at 1.9 s.*a frame is wrong/) },
    ]);
  });

  test('5.1 becomes stereo Opus at the rate asked for', async () => {
    const input = made('mkv', 'pcm_s16le', '-ac', 6);
    const [small, large] = [
      await converted(input, 'mkv', { audioBitrate: 8000 }),
      await converted(input, 'mkv', { audioBitrate: 200_000 }),
    ];
    expectInSync(large, [1, 2, 3]);
    expect(said(small)).toContain('mixed down from 6 channels');
    expect(readFileSync(large.path).length - readFileSync(small.path).length).toBeGreaterThan(5000);
  });

  test('WAV has every decoded sample, also of a file without video', async () => {
    const input = file('05-joint-tones.rm');
    const { path } = save(await convert(input, { to: 'wav' }), 'wav');
    const [ours, theirs] = [heard(path), heard(input)];
    expect(ours).toHaveLength(theirs.length);
    expect(ours.reduce((most, sample, i) => Math.max(most, Math.abs(sample - theirs[i])), 0)).toBeLessThan(2 ** -13);
  });
});

describe.skipIf(missing('chromium'))('Chromium plays and seeks, with sound', () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());

  test.each([
    ['Cook', 'webm', COOK],
    ['Cook', 'mp4', COOK],
    ['AAC', 'mp4', AAC],
  ])('%s to .%s', async (_, to, input) => {
    const { bytes } = await convert(input, { to, ...QUICK, keyInterval: 25 });
    const page = await browser.newPage();
    const result = await page.evaluate(
      async (data) => {
        const blob = new Blob([Uint8Array.from(data)]);
        const video = Object.assign(document.createElement('video'), { src: URL.createObjectURL(blob) });
        const event = (name) =>
          new Promise((resolve, reject) => {
            video.addEventListener(name, resolve);
            video.onerror = () => reject(new Error(video.error.message));
          });
        await event('loadeddata');
        video.currentTime = video.duration - 0.3;
        await event('seeked');
        await Promise.all([event('ended'), video.play()]);
        const sound = await new OfflineAudioContext(1, 1, 8000).decodeAudioData(await blob.arrayBuffer());
        const beep = sound.getChannelData(0).findIndex((sample) => Math.abs(sample) > 0.1) / 8000;
        return { beep, heard: video.webkitAudioDecodedByteCount > 0, width: video.videoWidth };
      },
      [...bytes],
    );
    expect(result).toMatchObject({ heard: true, width: 32 });
    expect(Math.abs(result.beep - 1)).toBeLessThan(0.015);
  });
});
