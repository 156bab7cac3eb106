import { writeFileSync } from 'node:fs';
import { AnimatedAvifEncoder } from '@x/av1-min/animation';
import { encodeAvif } from '@x/av1-min/avif';
import { createFrame } from '@x/core';
import { md5, missing, paint, Random, run, scratchFolder } from '@x/testkit';
import { afterAll, describe, expect, it } from 'vitest';

const file = scratchFolder(afterAll);
const [width, height] = [45, 29];
const scene = (time = 0) => paint(createFrame({ width, height, format: 'RGBA' }), 'scene', time).planes[0].data;
const image = (data, more) => ({ data, width, height, ...more });
const grey = scene().map((value, i, data) => (i % 4 < 3 ? data[i & ~3] : value));
const isHidden = (i) => (i >> 2) % width > 20;
/** Its right half is transparent, over these colours. */
const cutOut = (hidden) => scene().map((value, i) => (!isHidden(i) ? value : i % 4 < 3 ? hidden[i] : 0));
const noise = new Random(1).bytes(4 * width * height);
const hash = async (...args) => md5(await encodeAvif(...args));

function info(bytes) {
  writeFileSync(file('a.avif'), bytes);
  return `${run('avifdec', ['--info', file('a.avif')])}`.replace(/ +/g, ' ');
}

function decodeRgba(bytes, index = 0) {
  writeFileSync(file('a.avif'), bytes);
  run('avifdec', ['--index', index, '--depth', 8, file('a.avif'), file('a.png')]);
  return run('ffmpeg', ['-v', 'error', '-i', file('a.png'), '-f', 'rawvideo', '-pix_fmt', 'rgba', '-']);
}

describe('encodeAvif', () => {
  it('takes fewer channels as the RGBA that they stand for', async () => {
    const faded = grey.map((value, i) => (i % 4 < 3 ? value : 255 - (i % 100)));
    for (const [data, kept] of [
      [scene(), [0, 1, 2]],
      [faded, [0, 3]],
      [grey, [0]],
    ]) {
      const fewer = image(
        data.filter((_, i) => kept.includes(i % 4)),
        { channels: kept.length },
      );
      expect(await hash(fewer)).toBe(await hash(image(data)));
    }
  });

  it('is not changed by hidden colour, unless that is kept or shown', async () => {
    const [noisy, black] = [cutOut(noise), cutOut(noise.map(() => 0))];
    expect(await hash(image(noisy))).toBe(await hash(image(black)));
    expect(noisy).toEqual(cutOut(noise));
    for (const options of [{ lossless: true }, { alpha: false }])
      expect(await hash(image(noisy), options)).not.toBe(await hash(image(black), options));
  });

  it.each([
    [image(scene(), { channels: 3 }), {}, /3915 bytes of RGB\./],
    [image(new Float32Array(scene())), {}, /Uint16Array/],
    [image(new Uint16Array(scene()), { bitDepth: 17 }), {}, /bitDepth/],
    [image(scene()), { colorSpace: 'srgb' }, /colorSpace must be an object/],
    [image(scene()), { colorSpace: { transfer: 'log' } }, /colorSpace.transfer/],
    [image(scene()), { lossless: true, colorSpace: { matrix: 'bt709' } }, /another matrix/],
    [image(scene()), { lossless: true, format: 'I400' }, /cannot be kept losslessly/],
    [image(grey), { format: 'I444', iccProfile: Buffer.from('GRAY'.padStart(20)) }, /grey iccProfile/],
    [image(scene()), { exif: Buffer.from('no TIFF') }, /exif must/],
    [image(scene()), { xmp: 1 }, /xmp must/],
  ])('refuses wrong arguments, case %#', async (input, options, message) => {
    await expect(encodeAvif(input, options)).rejects.toMatchObject({
      code: 'invalid-option',
      message: expect.stringMatching(message),
    });
  });
});

const METADATA = {
  exif: Buffer.from('Exif\0\0II*\0\x08\0\0\0\0\0\0\0\0\0', 'latin1'),
  xmp: '<x:xmpmeta>é</x:xmpmeta>',
};
const HAS_METADATA = /XMP Metadata : Present \(25 bytes\).*Exif Metadata : Present \(14 bytes\)/s;

describe.skipIf(missing('avifdec', 'ffmpeg'))('avifdec', () => {
  it('finds 16-bit samples in 10 bits, with the primaries and transfer that were given', async () => {
    const deep = Uint16Array.from(grey, (value) => 257 * value).filter((_, i) => i % 4 === 0);
    const bytes = await encodeAvif(image(deep, { channels: 1 }), {
      colorSpace: { primaries: 'bt2020', transfer: 'hlg' },
    });
    expect(info(bytes)).toMatch(/Depth : 10.*YUV400.*Range : Full.*Primaries: 9\n.*Char\. : 18\n/s);
    const tenBits = Uint16Array.from(scene(), (value) => Math.round((1023 * value) / 255));
    expect(md5(decodeRgba(await encodeAvif(image(tenBits, { bitDepth: 10 }), { lossless: true })))).toBe(md5(scene()));
  });

  it('finds grey as monochrome, except beside an RGB profile', async () => {
    const bytes = await encodeAvif(image(grey), { lossless: true });
    expect([info(bytes), md5(decodeRgba(bytes))]).toEqual([expect.stringContaining('YUV400'), md5(grey)]);
    expect(info(await encodeAvif(image(grey), { iccProfile: Buffer.from('RGB '.padStart(20)) }))).toContain('YUV420');
  });

  it('finds Exif and XMP, beside alpha', async () => {
    expect(info(await encodeAvif(image(cutOut(noise)), METADATA))).toMatch(HAS_METADATA);
  });

  it('gives back each frame of a lossless animation whose alpha begins late, with its times and metadata', async () => {
    const frames = [scene(0), scene(1), cutOut(noise), scene(3)];
    const encoder = new AnimatedAvifEncoder({ lossless: true, keyInterval: 3, ...METADATA });
    for (const [i, data] of frames.entries()) await encoder.add(image(data), 1e6 + 10_000 * i * i);
    const bytes = await encoder.finish(2e6);
    expect(frames.map((_, i) => md5(decodeRgba(bytes, i)))).toEqual(frames.map((data) => md5(data)));
    const described = info(bytes);
    expect([...described.matchAll(/\[duration [\d.]+ \((\d+)/g)].map(([, time]) => +time)).toEqual([
      10_000, 30_000, 50_000, 910_000,
    ]);
    expect(described).toMatch(HAS_METADATA);
  });
});

it('an animation refuses wrong times and sizes, and calls after its end', async () => {
  expect(() => new AnimatedAvifEncoder({ loops: 0 })).toThrow(/loops/);
  const encoder = new AnimatedAvifEncoder();
  await expect(encoder.finish(1)).rejects.toThrow(/needs a picture/);
  await encoder.add(image(scene()), 5);
  await expect(encoder.add(image(scene()), 5)).rejects.toThrow(/timestamp/);
  await expect(encoder.add({ data: new Uint8Array(4), width: 1, height: 1 }, 6)).rejects.toThrow(/1x1/);
  await encoder.finish(6);
  await expect(encoder.add(image(scene()), 7)).rejects.toThrow(/closed/);
});
