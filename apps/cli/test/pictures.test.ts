import { convert } from '@x/convert';
import { CodecError, createFrame, packFrame } from '@x/core';
import { md5, missing, mutate, paint, Random, run, scratchFolder } from '@x/testkit';
import jpeg from 'jpeg-js';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { afterAll, describe, expect, test } from 'vitest';
import { parseJpeg } from '../src/pictures/jpeg';
import { orient } from '../src/pictures/orientation';
import { parsePng } from '../src/pictures/png';
import { commandIn, writeClip } from './xcodec';

const scratch = scratchFolder(afterAll);
const xcodec = commandIn(scratch());
const photo = paint(createFrame({ width: 37, height: 21, format: 'RGBA' }));
const profile = Buffer.from(`${' '.repeat(16)}RGB ${'a profile'.repeat(20)}`);
const be32 = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();

async function encodePng(frame, iccProfile) {
  const { bytes } = await convert({ video: frame, iccProfile, frames: () => [frame] }, { to: 'png' });
  return Buffer.from(bytes);
}

function png(header, chunks) {
  const chunk = ([type, body]) => {
    const content = Buffer.concat([Buffer.from(type), Buffer.from(body)]);
    return Buffer.concat([be32(body.length), content, be32(crc32(content))]);
  };
  const { width = 2, height = 1, depth, type, interlace = 0 } = header;
  const all = [['IHDR', [...be32(width, height), depth, type, 0, 0, interlace]], ...chunks, ['IEND', []]];
  return Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), ...all.map(chunk)]);
}

const idat = (...rows) => ['IDAT', deflateSync(Uint8Array.from(rows))];

function withSegment(file, marker, body) {
  return Buffer.concat([
    file.subarray(0, 2),
    Buffer.of(255, marker, (body.length + 2) >> 8, body.length + 2),
    body,
    file.subarray(2),
  ]);
}

const plainJpeg = jpeg.encode({ ...photo, data: packFrame(photo) }, 95).data;
const exif = (orientation) =>
  Buffer.from(
    `Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0${String.fromCharCode(orientation)}\0\0`,
    'latin1',
  );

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
  const frame = parsePng(Buffer.concat([png(header, chunks), Buffer.from('trailing bytes')])).decode();
  expect([...frame.planes[0].data]).toEqual(samples);
  expect([...parsePng(await encodePng(frame)).decode().planes[0].data]).toEqual(samples);
});

test.each([3, 4])('every row filter of a PNG with %i channels is undone as pngjs does it', (channels) => {
  const [width, height, random] = [23, 200, new Random(channels)];
  const header = { width, height, depth: 8, type: channels === 3 ? 2 : 6 };
  // Small values make the ties that Paeth's rule has to break.
  const row = () => [random.int(0, 4), ...random.bytes(width * channels).map((byte) => byte & random.pick([1, 255]))];
  const file = png(header, [idat(...Array.from({ length: height }, row).flat())]);
  expect(md5(packFrame(parsePng(file).decode()))).toBe(md5(PNG.sync.read(file).data));

  expect(() => parsePng(png({ ...header, width: 1, height: 1 }, [idat(5, 0, 0, 0, 0)])).decode()).toThrow(/filter 5/);
  file[file.length - 13] ^= 1;
  expect(() => parsePng(file).decode()).toThrow(/damaged/);
});

// EXIF says where the stored picture's first row and first column belong.
test.each([
  [1, '123456'],
  [2, '321654'],
  [3, '654321'],
  [4, '456123'],
  [5, '142536'],
  [6, '415263'],
  [7, '635241'],
  [8, '362514'],
])('orientation %d turns 123/456 into %s', (orientation, expected) => {
  expect(parseJpeg(withSegment(plainJpeg, 0xe1, exif(orientation))).orientation).toBe(orientation);
  const stored = createFrame(
    { width: 3, height: 2, format: 'RGBA' },
    new Uint8Array(Uint32Array.of(1, 2, 3, 4, 5, 6).buffer),
  );
  const upright = orient(stored, orientation);
  expect([upright.width, new Uint32Array(upright.planes[0].data.buffer).join('')]).toEqual([
    orientation > 4 ? 2 : 3,
    expected,
  ]);
});

test('damaged pictures give typed errors', async () => {
  const seeds = [
    [parsePng, await encodePng(photo, profile)],
    [parseJpeg, withSegment(plainJpeg, 0xe1, exif(6))],
  ];
  let refused = 0;
  for (let seed = 0; seed < 1000; seed++) {
    const [parse, file] = seeds[seed % 2];
    try {
      parse(Buffer.from(mutate(file, new Random(seed)))).decode();
    } catch (error) {
      expect(error, `seed ${seed}`).toBeInstanceOf(CodecError);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(500);
});

test('a huge size in a header is refused before it is allocated', async () => {
  writeFileSync(scratch('huge.png'), png({ width: 30000, height: 30000, depth: 8, type: 6 }, [idat(0)]));
  const huge = Buffer.from(plainJpeg);
  huge.writeUInt32BE(0x3fff3fff, huge.indexOf(Buffer.of(255, 0xc0)) + 5);
  writeFileSync(scratch('huge.jpg'), huge);
  expect((await xcodec('hash', 'huge.png')).err).toContain('--max-side');
  expect((await xcodec('hash', 'huge.jpg')).err).toContain('--max-pixels');
});

test('an ICC profile is kept in AVIF and PNG, and its loss elsewhere is said', async () => {
  const file = withSegment(plainJpeg, 0xe2, Buffer.concat([Buffer.from('ICC_PROFILE\0\x01\x01'), profile]));
  writeFileSync(scratch('icc.jpg'), withSegment(file, 0xe1, exif(6)));
  await xcodec('convert', 'icc.jpg', 'icc.png');
  await xcodec('convert', 'icc.png', 'icc.avif');
  expect(readFileSync(scratch('icc.avif')).includes(profile)).toBe(true);
  expect((await xcodec('info', 'icc.avif')).out).toContain('21x37');
  expect((await xcodec('convert', 'icc.png', 'icc.bmp')).err).toContain('ICC colour profile is dropped');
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
  const faded = paint(createFrame({ width: 37, height: 21, format: 'RGBA' }));
  faded.planes[0].data.forEach((_, i, data) => i % 4 === 3 && (data[i] = 255 - (i % 148)));
  writeFileSync(scratch('alpha.png'), await encodePng(faded));

  test('BMP and BTIC1H keep it, and Snow says that it does not', async () => {
    await xcodec('convert', 'alpha.png', 'plain.bmp');
    expect((await xcodec('hash', 'plain.bmp')).lines).toEqual([md5(packFrame(faded))]);
    await xcodec('convert', 'alpha.png', 'coded.bmp', '--codec', 'btic1h', '--quality', 80, '--set', 'rangeCoding');
    expect(JSON.parse((await xcodec('compare', 'alpha.png', 'coded.bmp', '--json')).out).psnr.a).toBeGreaterThan(40);
    expect((await xcodec('convert', 'alpha.png', 'alpha.avi')).err).toContain('alpha is dropped');
  });

  test.skipIf(missing('avifdec'))('lossless AVIF gives back every sample', async () => {
    await xcodec('convert', 'alpha.png', 'exact.avif', '--lossless');
    run('avifdec', [scratch('exact.avif'), scratch('exact.png')]);
    expect((await xcodec('hash', 'exact.png')).lines).toEqual([md5(packFrame(faded))]);
  });
});

test.skipIf(missing('cjpeg'))('a progressive JPEG has the pixels of a baseline one', () => {
  const ppm = Buffer.concat([Buffer.from('P6 37 21 255\n'), packFrame(photo).filter((_, i) => i % 4 < 3)]);
  const [baseline, progressive] = ['-baseline', '-progressive'].map((mode) =>
    parseJpeg(run('cjpeg', [mode], ppm)).decode(),
  );
  expect(packFrame(progressive)).toEqual(packFrame(baseline));
});
