import { readFileSync, writeFileSync } from 'node:fs';
import { ssimulacra2 } from '@x/analysis';
import { encodeAvif } from '@x/av1-min/avif';
import { createFrame, packFrame } from '@x/core';
import { md5, missing, run, scratchFolder, shared } from '@x/testkit';
import { launchChromium } from '@x/testkit/browser';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { paintAny } from './support';

const file = scratchFolder(afterAll);

function picture(width, height, { alpha = false, content = 'scene' } = {}) {
  const { data } = paintAny(createFrame({ width, height, format: 'RGBA' }), content).planes[0];
  if (alpha) for (let i = 0; i < width * height; i++) data[4 * i + 3] = 255 - Math.floor((128 * (i % width)) / width);
  return { data, width, height };
}

/** The root of the mean squared difference in each of the four channels. */
function errors(a, b) {
  expect(a.length).toBe(b.length);
  const sums = [0, 0, 0, 0];
  for (let i = 0; i < a.length; i++) sums[i & 3] += (a[i] - b[i]) ** 2;
  return sums.map((sum) => Math.sqrt((4 * sum) / a.length));
}

function avifdec(bytes, ...args) {
  writeFileSync(file('a.avif'), bytes);
  return run('avifdec', [file('a.avif'), ...args]).toString();
}

function decodeRgba(bytes) {
  avifdec(bytes, '--depth', 8, file('a.png'));
  return run('ffmpeg', ['-v', 'error', '-i', file('a.png'), '-f', 'rawvideo', '-pix_fmt', 'rgba', '-']);
}

const CASES = [
  ['one pixel', picture(1, 1), {}],
  ['an odd size', picture(17, 33), { preset: 'best' }],
  ['alpha', picture(90, 70, { alpha: true }), {}],
  ['4:4:4 in 10 bits, with alpha', picture(70, 50, { alpha: true }), { format: 'I444', bitDepth: 10 }],
  ['the fast preset', picture(130, 66), { preset: 'fast' }],
  ['columns of tiles', picture(4170, 20), {}],
];

describe.skipIf(missing('avifdec', 'ffmpeg'))('avifdec', () => {
  it.each(CASES)('shows %s', async (_, image, options) => {
    const decoded = decodeRgba(await encodeAvif(image, { quality: 85, ...options }));
    expect(Math.max(...errors(decoded, image.data))).toBeLessThan(3);
  });

  it('shows rows and columns of tiles', async () => {
    const image = picture(1290, 1290, { content: 'flat' });
    const patch = picture(1290, 80);
    image.data.set(patch.data, 4 * 1290 * 730);
    expect(Math.max(...errors(decodeRgba(await encodeAvif(image, { quality: 45 })), image.data))).toBeLessThan(5);
  });

  it.each(['scene', 'noise', 'harsh', 'text'])('gives back lossless %s content exactly', async (content) => {
    const image = picture(37, 21, { alpha: true, content });
    expect(md5(decodeRgba(await encodeAvif(image, { lossless: true })))).toBe(md5(image.data));
  });

  it('gives back lossless alpha beside lossy colours', async () => {
    const image = picture(40, 30, { alpha: true });
    const [red, , , alpha] = errors(
      decodeRgba(await encodeAvif(image, { quality: 30, alphaQuality: 100 })),
      image.data,
    );
    expect([red > 0, alpha]).toEqual([true, 0]);
  });

  it.each([
    ['I420', 8],
    ['I444', 10],
    ['I400', 8],
  ])('gives back the planes of a lossless %s frame', async (format, bitDepth) => {
    const frame = paintAny(createFrame({ width: 35, height: 19, format, bitDepth }), 'scene');
    avifdec(await encodeAvif(frame, { lossless: true }), file('a.y4m'));
    const y4m = readFileSync(file('a.y4m'));
    expect(md5(y4m.subarray(y4m.indexOf('FRAME\n') + 6))).toBe(md5(packFrame(frame)));
  });

  it.skipIf(missing('shared'))(
    'shows a better photograph for the bytes with the perceptual tuning, and a smaller error with the other',
    async () => {
      const data = run('ffmpeg', [
        '-v',
        'error',
        '-i',
        shared('clips/wide/peaks.png'),
        '-f',
        'rawvideo',
        '-pix_fmt',
        'rgba',
        '-',
      ]);
      const image = { data, width: 560, height: 374 };
      const asFrame = (data) => createFrame({ ...image, format: 'RGBA' }, data);
      const perceptual = await encodeAvif(image, { quality: 50 });
      let flat = await encodeAvif(image, { tune: 'psnr', quality: 42 });
      for (let quality = 43; flat.length < perceptual.length; quality++)
        flat = await encodeAvif(image, { tune: 'psnr', quality });
      const [seen, measured] = [perceptual, flat].map(decodeRgba);
      const [a, b] = [seen, measured].map((data) => ssimulacra2(asFrame(image.data), asFrame(data)));
      expect(a).toBeGreaterThan(b + 3);
      expect(errors(measured, image.data)[1]).toBeLessThan(errors(seen, image.data)[1]);
    },
  );

  it('finds 4:4:4 where 4:2:0 would show', async () => {
    const formatOf = async (image, options) =>
      /Format +: (\w+)/.exec(avifdec(await encodeAvif(image, options), '--info'))[1];
    expect(await formatOf(picture(64, 64))).toBe('YUV420');
    expect(await formatOf(picture(64, 64, { content: 'text' }))).toBe('YUV444');
    expect(await formatOf(picture(64, 64, { content: 'noise' }))).toBe('YUV444');
    expect(await formatOf(picture(64, 64, { content: 'text' }), { format: 'I420' })).toBe('YUV420');
  });

  it('keeps red text on grey, whose green hardly varies, by default', async () => {
    const image = picture(240, 80, { content: 'text' });
    for (let i = 0; i < image.data.length; i += 4) {
      const cover = Math.min((250 - image.data[i + 1]) / 120, 1);
      image.data.set([32 + 223 * cover, 32 - 32 * cover, 32 - 32 * cover], i);
    }
    expect(Math.max(...errors(decodeRgba(await encodeAvif(image)), image.data))).toBeLessThan(4);
  });

  it('finds the colour signalling and the profile', async () => {
    const image = picture(16, 16);
    const info = async (input, options) => avifdec(await encodeAvif(input, options), '--info').replace(/ +/g, ' ');
    expect(await info(image)).toMatch(/Alpha : Absent.*Range : Full.*Primaries: 1\n.*Char\. : 13\n.*Coeffs\. : 6\n/s);
    expect(await info({ ...image, colorSpace: 'display-p3' })).toMatch(/Primaries: 12\n/);
    expect(await info(image, { iccProfile: new Uint8Array(300).fill(7) })).toMatch(
      /ICC Profile : Present \(300 bytes\)/,
    );
  });
});

async function drawn(page, bytes) {
  const pixels = await page.evaluate(
    async (list) => {
      const bitmap = await createImageBitmap(new Blob([Uint8Array.from(list)], { type: 'image/avif' }));
      const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d');
      context.drawImage(bitmap, 0, 0);
      return context.getImageData(0, 0, bitmap.width, bitmap.height).data.join();
    },
    [...bytes],
  );
  return pixels.split(',').map(Number);
}

/** The same picture, kept losslessly by libavif. */
function control({ data, width, height }) {
  run(
    'ffmpeg',
    ['-v', 'error', '-y', '-f', 'rawvideo', '-pix_fmt', 'rgba', '-s', `${width}x${height}`, '-i', '-', file('b.png')],
    data,
  );
  run('avifenc', ['--lossless', '--speed', 10, file('b.png'), file('b.avif')]);
  return readFileSync(file('b.avif'));
}

describe.skipIf(missing('chromium', 'avifenc', 'ffmpeg'))('Chromium', () => {
  let browser;
  let page;
  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage();
  }, 60000);
  afterAll(() => browser.close());

  it.each(CASES)('shows %s', async (_, image, options) => {
    // Debian 12's build takes the alpha of every AVIF as limited range, so there the judge is how it draws libavif's file.
    const expected = image.data.at(-1) < 255 ? await drawn(page, control(image)) : image.data;
    const pixels = await drawn(page, await encodeAvif(image, { quality: 85, ...options }));
    expect(Math.max(...errors(pixels, expected))).toBeLessThan(3);
    expect(pixels.at(-1)).toBeCloseTo(image.data.at(-1), -1.2);
  });

  it('shows lossless noise exactly', async () => {
    const image = picture(31, 18, { content: 'noise' });
    expect(await drawn(page, await encodeAvif(image, { lossless: true }))).toEqual([...image.data]);
  });
});

describe('encodeAvif', () => {
  it('writes the same file without SIMD, and whatever it coded before', async () => {
    const image = picture(61, 45, { alpha: true });
    const plain = md5(await encodeAvif(image, { preset: 'best', simd: false }));
    await encodeAvif(picture(99, 80, { content: 'noise' }));
    expect(md5(await encodeAvif(image, { preset: 'best' }))).toBe(plain);
  });

  it.each([
    [16, 'I420', 'MA1B'],
    [16, 'I444', 'MA1A'],
    [15, 'I420', ''],
  ])('names the profile of a picture %i wide in %s', async (side, format, brand) => {
    const bytes = Buffer.from(await encodeAvif(picture(side, side), { format }));
    expect(bytes.toString('latin1', 16, bytes.readUInt32BE(0))).toBe(`avifmif1miaf${brand}`);
  });

  it('writes the same text without SIMD, and copies what repeats', async () => {
    const line = picture(448, 64, { content: 'text' });
    const page = { ...line, height: 192, data: Uint8Array.from([...line.data, ...line.data, ...line.data]) };
    const bytes = await encodeAvif(page, { preset: 'fast' });
    expect(md5(await encodeAvif(page, { preset: 'fast', simd: false }))).toBe(md5(bytes));
    expect(bytes.length).toBeLessThan(1.3 * (await encodeAvif(line, { preset: 'fast' })).length);
  });

  it('reports progress from 0 to 1, and stops midway when aborted', async () => {
    const image = picture(640, 512, { content: 'noise' });
    const shares = [];
    await encodeAvif(picture(64, 64), { onProgress: (share) => shares.push(share) });
    expect([shares[0], shares.at(-1)]).toEqual([0, 1]);

    const controller = new AbortController();
    let last = 0;
    const onProgress = (share) => (last = share) > 0 && controller.abort(new Error('enough'));
    await expect(encodeAvif(image, { preset: 'best', signal: controller.signal, onProgress })).rejects.toThrow(
      'enough',
    );
    expect(last).toBeLessThan(1);
  });

  it.each([
    [null, {}, /ImageData or a Frame/],
    [Buffer.from([0xff, 0xd8, 0xff]), {}, /not Uint8Array.*decode yours first/],
    [new Blob([]), {}, /not Blob.*decode yours first/],
    ['photo.jpg', {}, /not String.*decode yours first/],
    [{ width: 4, height: 4 }, {}, /without data/],
    [{ ...picture(4, 4), width: 5 }, {}, /80 bytes of RGBA/],
    [picture(4, 4), { tune: 'ssim' }, /tune must be one of/],
    [picture(4, 4), { quality: 101 }, /quality must be/],
    [picture(4, 4), { alphaQuality: -1 }, /alphaQuality must be/],
    [picture(4, 4), { lossless: true, format: 'I420' }, /cannot be kept losslessly/],
    [picture(4, 4), { bitDepth: 12 }, /bitDepth/],
    [picture(4, 4), { iccProfile: 'sRGB' }, /iccProfile/],
    [picture(4, 4), { limits: { maxSide: 3 } }, /maxSide/],
  ])('refuses wrong arguments, case %#', async (image, options, message) => {
    await expect(encodeAvif(image, options)).rejects.toMatchObject({
      name: 'CodecError',
      message: expect.stringMatching(message),
    });
  });
});
