// The judge is Chromium: the AVIF looks like the picture that it was made from.
import { missing, run, scratchFolder } from '@x/testkit';
import { launchChromium } from '@x/testkit/browser';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'node:path';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { be32, deflatedRows, photo, png, psnr, scene, securePage, shownIn, vector } from './picture-files';
import { commandIn, writeClip } from './xcodec';

const scratch = scratchFolder(afterAll);
const xcodec = commandIn(scratch());
const BEST = ['--quality', 95, '--format', 'I444'];
const [WIDTH, HEIGHT] = [48, 32];

function tagged(chunks, { grey = false, depth = 8 } = {}) {
  const samples = [...scene(WIDTH, HEIGHT)]
    .filter((_, i) => i % 4 < (grey ? 1 : 3))
    .flatMap((value) => Array(depth / 8).fill(value));
  const data = deflatedRows(samples, samples.length / HEIGHT);
  return png({ width: WIDTH, height: HEIGHT, depth, type: grey ? 0 : 2 }, [...chunks, ['IDAT', data]]);
}

const gamma = (value) => ['gAMA', be32(value)];
const WIDE = ['cHRM', be32(34570, 35850, 73470, 26530, 15960, 84040, 3660, 10)];
const MADE = {
  'gamma-1.8.png': tagged([gamma(55556)]),
  'gamma-2.2.png': tagged([gamma(45455)]),
  'gamma-grey.png': tagged([gamma(100000)], { grey: true }),
  'gamma-16-bits.png': tagged([gamma(70000)], { depth: 16 }),
  'gamma-beside-srgb.png': tagged([gamma(100000), ['sRGB', [0]]]),
  'gamma-0.png': tagged([gamma(0)]),
  'chrm-alone.png': tagged([WIDE]),
  'chrm-d50.png': tagged([gamma(55556), WIDE]),
  'chrm-of-zeros.png': tagged([gamma(55556), ['cHRM', Buffer.alloc(32)]]),
  'cicp-hlg.png': tagged([['cICP', [9, 18, 0, 1]]], { depth: 16 }),
  'cicp-dci.png': tagged([['cICP', [11, 4, 0, 1]]]),
  'cicp-linear.png': tagged([['cICP', [1, 8, 0, 1]]], { depth: 16 }),
  'cicp-beside-gamma.png': tagged([['cICP', [12, 13, 0, 1]], gamma(100000)]),
  'p3.webp': await photo().withIccProfile('p3').webp().toBuffer(),
  'p3-16-bits.png': await photo().toColourspace('rgb16').withIccProfile('p3').png().toBuffer(),
  'cmyk.jpg': await photo().removeAlpha().toColourspace('cmyk').jpeg().toBuffer(),
  'palette.gif': await photo().gif().toBuffer(),
};
/** Chromium does not read these, or leaves out rows that are there. */
const UNJUDGED = ['04-seq', '11-cut.jpg', '11-no-eoi.jpg', '11-no-iend.png'];

/** A square of 16 that moves over nothing. */
const sprite = (time) =>
  scene(WIDTH, HEIGHT).map((value, i) =>
    i % 4 < 3 ? value : 255 * (Math.abs(((i >> 2) % WIDTH) - 12 - 8 * time) < 8),
  );

async function animated(format, options) {
  const frames = await Promise.all([0, 1, 2].map((time) => photo(WIDTH, HEIGHT, sprite(time)).png().toBuffer()));
  return sharp(frames, { join: { animated: true } })
    .toFormat(format, { delay: [50, 0, 700], ...options })
    .toBuffer();
}

/** It starts opaque, has a picture that is no frame, and uses every way to dispose and blend. */
function apng() {
  let number = 0;
  const control = (width, height, left, top, delay, dispose, blend) => [
    'fcTL',
    [...be32(number++, width, height, left, top), 0, delay, 0, 30, dispose, blend],
  ];
  const data = (samples, width) => ['fdAT', [...be32(number++), ...deflatedRows(samples, 4 * width)]];
  const patch = (alpha) => data(Array(256).fill([200, 40, 90, alpha]).flat(), 16);
  return png({ width: WIDTH, height: HEIGHT, type: 6 }, [
    ['acTL', be32(5, 2)],
    ['IDAT', deflatedRows(Buffer.alloc(4 * WIDTH * HEIGHT), 4 * WIDTH)],
    ...[control(WIDTH, HEIGHT, 0, 0, 3, 0, 0), data(scene(WIDTH, HEIGHT), WIDTH)],
    ...[control(16, 16, 4, 4, 6, 2, 1), patch(128)],
    ...[control(16, 16, 24, 8, 3, 1, 0), patch(255)],
    ...[control(16, 16, 16, 16, 9, 0, 1), patch(255)],
    ...[control(16, 16, 0, 0, 3, 0, 0), patch(0)],
  ]);
}

describe.skipIf(missing('chromium', 'avifdec'))('in Chromium', () => {
  let browser, page;
  const shown = (name) => shownIn(page, readFileSync(scratch(name)));
  const avifdec = (name) => `${run('avifdec', ['--info', scratch(name)])}`;

  beforeAll(async () => {
    mkdirSync(scratch('in'));
    cpSync(vector(), scratch('in'), { recursive: true });
    for (const [name, bytes] of Object.entries(MADE)) writeFileSync(scratch('in/' + name), bytes);
    await xcodec('convert', 'in', '--out-dir', 'out', '--as', 'avif', ...BEST);
    browser = await launchChromium();
    page = await securePage(browser);
  }, 60_000);
  afterAll(() => browser?.close());

  test.each([...readdirSync(vector()), ...Object.keys(MADE)].filter((name) => !UNJUDGED.includes(name)))(
    '%s looks the same as AVIF',
    async (name) => {
      const output = `out/${parse(name).name}.avif`;
      const [before, after] = [await shown(`in/${name}`), await shown(output)];
      expect(after.width).toBe(before.width);
      expect(psnr(before.frames[0], after.frames[0])).toBeGreaterThan(41);
      expect(avifdec(output)).toMatch(/Resolution/);
    },
  );

  test.each([[[]], [['--matrix', 'bt709']], [['--range', 'limited']]])(
    'hidden colour makes no rim with %j',
    async (flags) => {
      expect((await xcodec('convert', 'in/06-fringe.png', 'fringe.avif', '-y', ...flags)).err).toMatch(
        /^xcodec: wrote/,
      );
      const [before, after] = [await shown('in/06-fringe.png'), await shown('fringe.avif')];
      expect(psnr(before.frames[0], after.frames[0])).toBeGreaterThan(38);
    },
  );

  test.each([
    ['a GIF', () => animated('gif', { loop: 0 })],
    ['a GIF that plays once', () => animated('gif', { loop: 1 })],
    ['a GIF that plays three times', () => animated('gif', { loop: 3 })],
    ['a WebP', () => animated('webp', { loop: 4, lossless: true })],
    ['an APNG', apng],
  ])('%s plays the same as AVIF', async (_, make) => {
    writeFileSync(scratch('moving'), await make());
    expect((await xcodec('convert', 'moving', 'moving.avif', '-y', ...BEST)).err).toMatch(
      /^xcodec: wrote moving.avif: [35] frames/,
    );
    const [before, after] = [await shown('moving'), await shown('moving.avif')];
    expect([after.durations, after.repeats]).toEqual([
      before.durations.map((time) => (time > 10 ? time : 100)),
      before.repeats,
    ]);
    before.frames.forEach((frame, i) => expect(psnr(frame, after.frames[i]), `frame ${i}`).toBeGreaterThan(41));
    expect(avifdec('moving.avif')).toMatch(
      new RegExp(`Alpha +: Not premultiplied.* ${before.frames.length} frames`, 's'),
    );
    expect((await xcodec('check', 'moving.avif')).out).toMatch(/ok, 1 frame\n.*not checked: its animation/);
    expect((await xcodec('convert', 'moving', 'first.avif', '-y', '--no-animate')).err).toContain(
      'only the first frame',
    );
  });

  test('video plays as AVIF on request', async () => {
    writeClip(scratch('clip.y4m'), { frames: 5, tags: 'F25:1' });
    await xcodec('convert', 'clip.y4m', 'clip.avif', '--animate', '--loops', 2, '--resize', '32x');
    expect(await shown('clip.avif')).toMatchObject({ durations: [40, 40, 40, 40, 40], repeats: '1' });
    expect((await xcodec('info', 'clip.avif')).out).toMatch(/AV1, 32x24.* 25 fps, 5 frames/);
    expect(await xcodec('convert', 'clip.y4m', 'clip.webm', '--animate')).toMatchObject({ status: 2 });
  });
});
