import { convert } from '@x/convert';
import { CodecError } from '@x/core';
import { md5, missing, mutate, Random, run, scratchFolder } from '@x/testkit';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { pictures } from '../src/pictures/kinds';
import { idat, photo, png, scene, vector, withSegment } from './picture-files';
import { commandIn, env, MAIN, writeClip } from './xcodec';

const scratch = scratchFolder(afterAll);
const xcodec = commandIn(scratch());
const plainJpeg = await photo().jpeg().toBuffer();
const exif = (orientation) =>
  Buffer.from(
    `MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0${String.fromCharCode(orientation)}\0\0\0\0\0\0`,
    'latin1',
  );

// Reading in this process leaves sharp only its readers of buffers.
const headerOf = (path) => sharp(readFileSync(path)).metadata();

async function read(file) {
  const source = await pictures.open(file, {});
  const [frames, damage] = [[], []];
  for await (const frame of source.frames({ startFrame: 0, onDamage: (error) => damage.push(error.message) }))
    frames.push(frame);
  return { ...source, frame: frames[0], samples: [...(frames[0]?.planes[0].data ?? [])], damage };
}

test.each([
  ['1-bit grey', { depth: 1, type: 0 }, [idat(0, 0x80)], [255, 255, 255, 255, 0, 0, 0, 255]],
  [
    '2-bit interlaced grey',
    { depth: 2, type: 0, interlace: 1 },
    [idat(0, 0x40, 0, 0x80)],
    [85, 85, 85, 255, 170, 170, 170, 255],
  ],
  [
    '4-bit palette with alpha',
    { depth: 4, type: 3 },
    [['PLTE', [1, 2, 3, 4, 5, 6]], ['tRNS', [9]], idat(0, 0x10)],
    [4, 5, 6, 255, 1, 2, 3, 9],
  ],
  ['grey with a colour key', { depth: 8, type: 0 }, [['tRNS', [0, 0]], idat(0, 7, 0)], [7, 7, 7, 255, 0, 0, 0, 0]],
  [
    'RGB with a colour key',
    { depth: 8, type: 2 },
    [['tRNS', [0, 0, 0, 0, 0, 0]], idat(0, 1, 2, 3, 0, 0, 0)],
    [1, 2, 3, 255, 0, 0, 0, 0],
  ],
  ['16-bit grey and alpha', { width: 1, depth: 16, type: 4 }, [idat(0, 1, 2, 3, 4)], [258, 258, 258, 772]],
  ['16-bit RGB', { width: 1, depth: 16, type: 2 }, [idat(0, 0, 1, 0, 2, 255, 254)], [1, 2, 65534, 65535]],
])('a PNG of %s is read, and written again', async (_, header, chunks, samples) => {
  const first = await read(Buffer.concat([png(header, chunks), Buffer.from('trailing bytes')]));
  expect(first).toMatchObject({ samples, damage: [] });
  const { bytes } = await convert({ video: first.video, frames: () => [first.frame] }, { to: 'png' });
  expect((await read(bytes)).samples).toEqual(samples);
});

test.each([
  ['TIFF', (image) => image.tiff({ compression: 'lzw' })],
  ['WebP', (image) => image.webp({ lossless: true })],
  ['AVIF', (image) => image.avif({ lossless: true, effort: 0 })],
])('%s is read', async (_, write) => {
  expect((await read(await write(photo()).toBuffer())).samples).toEqual([...scene()]);
});

// Exif says where the stored picture's first row and first column belong.
test.each(
  ['123456', '321654', '654321', '456123', '142536', '415263', '635241', '362514'].map((each, i) => [i + 1, each]),
)('orientation %d turns 123/456 into %s', async (orientation, expected) => {
  const file = png({ width: 3, height: 2, type: 0 }, [['eXIf', exif(orientation)], idat(0, 1, 2, 3, 0, 4, 5, 6)]);
  const { video, frame, samples } = await read(file);
  expect([video.width, frame.width]).toEqual(orientation > 4 ? [2, 2] : [3, 3]);
  expect(samples.filter((_, i) => i % 4 === 0).join('')).toBe(expected);
});

describe('a damaged picture', () => {
  test.each(['11-no-eoi.jpg', '11-stray-bytes.jpg', '11-fill-before-rst.jpg', '11-no-dht.jpg'])(
    '%s lacks nothing',
    async (name) => {
      const { samples } = await read(readFileSync(vector('04-seq/2.jpg')));
      expect(await read(readFileSync(vector(name)))).toMatchObject({ samples, damage: [] });
    },
  );

  test.each(['11-no-eoi.jpg', '11-no-iend.png'])('%s gives the rows that are left when it is cut', async (name) => {
    const file = readFileSync(vector(name));
    const [whole, cut] = [await read(file), await read(file.subarray(0, 0.8 * file.length))];
    expect(cut.samples.slice(0, 4 * 96 * 24)).toEqual(whole.samples.slice(0, 4 * 96 * 24));
    expect([whole.damage, cut.damage]).toEqual([[], [expect.stringContaining('part of the picture is missing')]]);
  });

  test('is noticed in a GIF, unless only its trailer is missing', async () => {
    const frames = [plainJpeg, await photo().flip().jpeg().toBuffer()];
    const gif = await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer();
    expect((await read(gif.subarray(0, -1))).damage).toEqual([]);
    expect((await read(gif.subarray(0, -100))).damage).toContain('the end of the GIF file is missing');
  });

  test('is written, and fails the command', async () => {
    expect(await xcodec('convert', vector('11-cut.jpg'), 'cut.avif')).toMatchObject({
      status: 1,
      err: expect.stringMatching(/part of the picture is missing.*wrote cut.avif/s),
    });
  });

  test('gives only typed errors', async () => {
    const names = ['05-exif.jpg', '05-adobergb-by-exif.jpg', '03-chrm.png', '14-alpha.webp'];
    const seeds = [...names.map((name) => readFileSync(vector(name))), await photo().avif({ effort: 0 }).toBuffer()];
    let refused = 0;
    for (let seed = 0; seed < 300; seed++) {
      const file = mutate(seeds[seed % seeds.length], new Random(seed));
      if (!pictures.recognises(file)) continue;
      await convert(file, { to: 'yuv', codecs: [pictures], limits: { maxPixels: 2 ** 16 } }).catch((error) => {
        expect(error, `seed ${seed}`).toBeInstanceOf(CodecError);
        refused++;
      });
    }
    expect(refused).toBeGreaterThan(20);
  });
});

test('a huge size in a header is refused before it is allocated', async () => {
  writeFileSync(scratch('huge.png'), png({ width: 30000, height: 30000, type: 6 }, [idat(0)]));
  const huge = await photo().jpeg({ progressive: true }).toBuffer();
  huge.writeUInt32BE(0x3fff3fff, huge.indexOf(Buffer.of(255, 0xc2)) + 5);
  writeFileSync(scratch('huge.jpg'), huge);
  expect((await xcodec('hash', 'huge.png')).err).toContain('--max-side');
  expect((await xcodec('hash', 'huge.jpg')).err).toContain('--max-pixels');
});

test('without sharp, only reading pictures fails', () => {
  mkdirSync(scratch('bare'));
  cpSync(dirname(MAIN), scratch('bare/dist'), { recursive: true, filter: (path) => !/viewer$|bytecode/.test(path) });
  writeClip(scratch('bare/clip.y4m'), { frames: 1 });
  const bare = (...args) =>
    spawnSync(process.execPath, ['dist/main.js', ...args], {
      cwd: scratch('bare'),
      env: { ...env, NODE_PATH: '' },
      encoding: 'utf8',
    });
  expect(bare('convert', 'clip.y4m', 'clip.avif').status).toBe(0);
  expect(bare('info', 'clip.avif').stdout).toContain('AV1, 64x48');
  expect(bare('hash', vector('01-rgb.jpg'))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('needs the sharp package'),
  });
});

describe('metadata', () => {
  test.each([
    ['05-exif.jpg', /Exif and XMP metadata is dropped.*--keep-metadata/],
    ['05-mpf.jpg', /further pictures/],
    ['05-adobergb-by-exif.jpg', /Adobe RGB/],
  ])('that %s loses is named', async (name, message) => {
    expect((await xcodec('convert', vector(name), 'said.avif', '-y')).err).toMatch(message);
  });

  test('that is a gain map, or further pages, is named', async () => {
    const marked = Buffer.concat([readFileSync(vector('05-mpf.jpg')), Buffer.from('urn:iso:std:iso:ts:21496:-1')]);
    expect((await read(marked)).omissions).toEqual(['its HDR gain map']);
    const pages = await sharp([plainJpeg, plainJpeg], { join: { animated: true } })
      .tiff()
      .toBuffer();
    expect((await read(pages)).omissions).toEqual(['all but the first of its 2 pictures']);
  });

  test("is named where it is a TIFF file's own tags", async () => {
    const file = await photo().tiff().toBuffer();
    expect((await read(file)).omissions).toEqual([]);
    // The last entry, which says that samples are unsigned, becomes a copyright.
    const start = file.readUInt32LE(4);
    const last = start + 2 + 12 * (file.readUInt16LE(start) - 1);
    file.write('\x98\x82\x02\0\x03\0\0\0me\0\0', last, 'latin1');
    expect((await read(file)).omissions).toEqual([expect.stringContaining('TIFF tags')]);
  });

  test.each(['avif', 'png'])('is kept in %s on request, and no longer turns the picture', async (extension) => {
    const xmp = (orientation) =>
      `<x:xmpmeta xmlns:x="adobe:ns:meta/"><a tiff:Orientation="${orientation}">é</a></x:xmpmeta>`;
    const turned = await photo()
      .withMetadata({ orientation: 6 })
      .withExifMerge({ IFD0: { Make: 'Test' } })
      .jpeg()
      .toBuffer();
    writeFileSync(
      scratch('turned.jpg'),
      withSegment(turned, 0xe1, Buffer.from(`http://ns.adobe.com/xap/1.0/\0${xmp(6)}`)),
    );
    const name = `kept.${extension}`;
    expect((await xcodec('convert', 'turned.jpg', name, '--keep-metadata')).err).toMatch(/^xcodec: wrote/);
    const kept = await headerOf(scratch(name));
    expect([kept.autoOrient, `${kept.xmp}`]).toEqual([{ width: 21, height: 37 }, xmp(1)]);
    const entry = (tag, value) => Buffer.of(tag, tag >> 8, tag === 0x112 ? 3 : 4, 0, 1, 0, 0, 0, value, 0);
    for (const part of ['Test', entry(0x112, 1), entry(0xa002, 21)]) expect(kept.exif.includes(part)).toBe(true);
    await xcodec('convert', 'turned.jpg', name, '-y');
    expect(readFileSync(scratch(name)).includes('Test')).toBe(false);
  });
});

test('an ICC profile is kept in AVIF and PNG, and its loss elsewhere is said', async () => {
  for (const name of ['04-seq/1.jpg', '12-grey-icc.jpg']) {
    await xcodec('convert', vector(name), 'icc.avif', '-y');
    await xcodec('convert', 'icc.avif', 'icc.png', '-y');
    expect((await headerOf(scratch('icc.png'))).icc).toEqual((await headerOf(vector(name))).icc);
  }
  expect((await xcodec('convert', 'icc.png', 'icc.bmp')).err).toContain('ICC colour profile is dropped');
});

test('each picture of a sequence keeps its own profile', async () => {
  await xcodec('convert', vector('04-seq/%d.jpg'), 'own%d.avif');
  const profiles = (...paths) => Promise.all(paths.map(async (path) => (await headerOf(path)).icc));
  expect(await profiles(scratch('own1.avif'), scratch('own2.avif'))).toEqual(
    await profiles(vector('04-seq/1.jpg'), vector('04-seq/2.jpg')),
  );
  expect((await xcodec('convert', vector('04-seq/%d.jpg'), 'one.avif', '--animate')).err).toContain('profiles differ');
});

test.each([
  ['02-cicp-p3.png', [12, 13, 0, 1]],
  ['02-cicp-hdr.png', [9, 16, 0, 1]],
])('the cICP of %s comes back through AVIF, which check and compare read', async (name, cicp) => {
  await xcodec('convert', vector(name), 'tagged.avif', '-y', '--quality', 95, '--format', 'I444');
  await xcodec('convert', 'tagged.avif', 'tagged.png', '-y');
  expect(readFileSync(scratch('tagged.png')).includes(Buffer.of(...Buffer.from('cICP'), ...cicp))).toBe(true);
  expect((await xcodec('check', 'tagged.avif')).out).toBe('tagged.avif: ok, 1 frame\n');
  const { psnr } = JSON.parse((await xcodec('compare', vector(name), 'tagged.avif', '--json')).out);
  expect([psnr.all > 45, psnr.a]).toEqual([true, undefined]);
});

test('hidden colour costs nothing, and compare does not count it', async () => {
  const { data, info } = await sharp(readFileSync(vector('06-fringe.png')))
    .raw()
    .toBuffer({ resolveWithObject: true });
  const noise = new Random(1).bytes(data.length);
  await photo(
    info.width,
    info.height,
    data.map((value, i) => (i % 4 < 3 && !data[i | 3] ? noise[i] : value)),
  ).toFile(scratch('noisy.png'));
  await xcodec('convert', vector('06-fringe.png'), 'noisy.png', '--out-dir', 'hidden', '--as', 'avif', '--threads', 1);
  expect(readFileSync(scratch('hidden/noisy.avif'))).toEqual(readFileSync(scratch('hidden/06-fringe.avif')));
  expect(
    JSON.parse((await xcodec('compare', 'noisy.png', 'hidden/noisy.avif', '--json')).out).psnr.all,
  ).toBeGreaterThan(35);
});

test.skipIf(missing('avifdec'))('grey is monochrome, and exact', async () => {
  await xcodec('convert', vector('13-grey.png'), 'grey.avif', '--lossless');
  expect(`${run('avifdec', [scratch('grey.avif'), scratch('grey.png')])}`).toContain('YUV400');
  for (const name of ['grey.png', 'grey.avif'])
    expect((await xcodec('compare', vector('13-grey.png'), name)).out).toContain('identical');
});

test('a still picture gets the name given, unless that clearly asks for a number', async () => {
  expect((await xcodec('convert', vector('01-rgb.jpg'), '50%discount.avif')).err).toContain('wrote 50%discount.avif');
  expect((await xcodec('convert', vector('01-rgb.jpg'), 'n%02d.avif')).err).toContain('wrote n01.avif');
  expect(['50%discount.avif', 'n01.avif'].map((name) => existsSync(scratch(name)))).toEqual([true, true]);
});

test('sequences are numbered from 1, and read from 0 or 1', async () => {
  writeClip(scratch('clip.y4m'), { frames: 3 });
  await xcodec('convert', 'clip.y4m', 'f%03d.png');
  expect(readdirSync(scratch()).filter((name) => name.startsWith('f'))).toEqual(['f001.png', 'f002.png', 'f003.png']);
  const { lines } = await xcodec('hash', 'f%03d.png');
  renameSync(scratch('f003.png'), scratch('f000.png'));
  expect((await xcodec('hash', 'f%03d.png')).lines).toEqual([lines[2], lines[0], lines[1]]);
  renameSync(scratch('f002.png'), scratch('f007.png'));
  expect(await xcodec('hash', 'f%03d.png')).toMatchObject({
    status: 1,
    err: expect.stringContaining('f002.png is missing'),
  });
  expect((await xcodec('convert', 'clip.y4m', 'single.png')).err).toContain('only the first frame');
});

describe('with alpha', async () => {
  const faded = scene().map((value, i) => (i % 4 === 3 ? 255 - (i % 148) : value));
  await photo(37, 21, faded).toFile(scratch('alpha.png'));

  test('BMP and BTIC1H keep it, and Snow says that it does not', async () => {
    await xcodec('convert', 'alpha.png', 'plain.bmp');
    expect((await xcodec('hash', 'plain.bmp')).lines).toEqual([md5(faded)]);
    await xcodec('convert', 'alpha.png', 'coded.bmp', '--codec', 'btic1h', '--quality', 80, '--set', 'rangeCoding');
    expect(JSON.parse((await xcodec('compare', 'alpha.png', 'coded.bmp', '--json')).out).psnr.a).toBeGreaterThan(40);
    expect((await xcodec('convert', 'alpha.png', 'alpha.avi')).err).toContain('alpha is dropped');
  });

  test.skipIf(missing('avifdec'))('lossless AVIF gives back every sample', async () => {
    await xcodec('convert', 'alpha.png', 'exact.avif', '--lossless');
    run('avifdec', [scratch('exact.avif'), scratch('exact.png')]);
    expect((await xcodec('hash', 'exact.png')).lines).toEqual([md5(faded)]);
  });
});
