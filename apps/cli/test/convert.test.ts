import { frameMd5, md5, missing, run, scratchFolder } from '@x/testkit';
import { ffmpegMd5s } from '@x/testkit/ffmpeg';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { commandIn, env, MAIN, writeClip } from './xcodec';

const scratch = scratchFolder(afterAll);
const xcodec = commandIn(scratch());
const clip = writeClip(scratch('clip.y4m'));
const videoOf = async (name) => JSON.parse((await xcodec('info', name, '--json')).out).tracks[0];
const psnrOf = async (a, b) => JSON.parse((await xcodec('compare', a, b, '--json')).out).psnr;

test.each([
  ['snow', 'avi'],
  ['snow', 'mkv'],
  ['snow', 'mov'],
  ['rv60', 'rmhd'],
  ['rv60', 'avi'],
  ['rv60', 'mkv'],
  ['av1', 'ivf'],
  ['av1', 'obu'],
  ['av1', 'mp4'],
  ['av1', 'webm'],
])('%s in .%s is, to FFmpeg, what --recon says, at the same frame rate', async (codec, extension) => {
  const [name, recon] = [`${codec}.${extension}`, `${codec}-${extension}.y4m`];
  expect(await xcodec('convert', 'clip.y4m', name, '--codec', codec, '--recon', recon, '--keyint', 5)).toMatchObject({
    status: 0,
  });
  const { lines } = await xcodec('hash', recon);
  expect(lines).toHaveLength(12);
  expect(ffmpegMd5s(scratch(name))).toEqual(lines);
  const frameRate = extension === 'obu' ? {} : { frameRate: { numerator: 30000, denominator: 1001 } };
  expect(await videoOf(name)).toMatchObject({
    codec,
    width: 64,
    height: 48,
    pixelFormat: 'I420',
    frames: 12,
    ...frameRate,
  });
  if (codec !== 'av1')
    expect((await xcodec('hash', name, '--start', 7, '--frames', 4, '--no-simd')).lines).toEqual(lines.slice(7, 11));
});

test('a chain through all three decodable codecs keeps the pictures and the rate', async () => {
  await xcodec('convert', 'clip.y4m', '1.avi', '--codec', 'btic1h', '--quality', 90);
  await xcodec('convert', '1.avi', '2.rmhd', '--quality', 90);
  await xcodec('convert', '2.rmhd', '3.mkv', '--quality', 90);
  expect((await psnrOf('clip.y4m', '3.mkv')).all).toBeGreaterThan(38);
  expect(await videoOf('3.mkv')).toMatchObject({ frames: 12, frameRate: { numerator: 30000, denominator: 1001 } });
});

test('lossless Snow goes through pipes and comes back, at an odd size', async () => {
  const frames = writeClip(scratch('odd.y4m'), { width: 33, height: 17, frames: 3 });
  await xcodec('convert', '-', 'odd.avi', '--lossless', readFileSync(scratch('odd.y4m')));
  const { bytes } = await xcodec('convert', 'odd.avi', '-');
  expect((await xcodec('hash', '-', bytes)).lines).toEqual(frames.map(frameMd5));
  expect(JSON.parse((await xcodec('compare', 'odd.y4m', 'odd.avi', '--json')).out)).toMatchObject({
    identical: true,
    ssim: { all: 1 },
  });
});

test('RV60 refuses an odd size and names the options that work', async () => {
  writeClip(scratch('w30.y4m'), { width: 30, height: 18, frames: 1 });
  expect(await xcodec('convert', 'w30.y4m', 'w30.rm')).toMatchObject({
    status: 2,
    err: expect.stringContaining('--pad or --crop'),
  });
  for (const [flag, width, height] of [
    ['--pad', 32, 20],
    ['--crop', 28, 16],
  ]) {
    await xcodec('convert', 'w30.y4m', 'w30.rm', '-y', flag);
    expect(await videoOf('w30.rm')).toMatchObject({ width, height });
  }
});

test('what is dropped is said, unless --quiet', async () => {
  writeClip(scratch('deep.y4m'), { frames: 1, format: 'I422', bitDepth: 10, tags: 'C422p10 It A4:3 XCOLORRANGE=FULL' });
  const { err } = await xcodec('convert', 'deep.y4m', 'deep.rmhd');
  for (const loss of ['depth is reduced from 10 to 8', 'from I422 to I420', 'interlaced', '4:3', 'full range'])
    expect(err).toContain(loss);
  expect(await xcodec('convert', 'deep.y4m', 'deep.webm', '-q')).toMatchObject({ status: 0, err: '' });
  expect(await videoOf('deep.webm')).toMatchObject({
    pixelFormat: 'I444',
    bitDepth: 10,
    colorSpace: { fullRange: true },
  });
});

test('.yuv is the bare planes of the frames asked for', async () => {
  await xcodec('convert', 'clip.y4m', 'one.YUV', '--start', 3, '--frames', 1);
  expect(md5(readFileSync(scratch('one.YUV')))).toBe(frameMd5(clip[3]));
  expect(await xcodec('convert', 'clip.y4m', 'none.yuv', '--start', 12)).toMatchObject({ status: 1 });
  expect(existsSync(scratch('none.yuv'))).toBe(false);
});

test('--from and --to select by time, and --resize keeps the shape', async () => {
  expect((await xcodec('hash', 'clip.y4m', '--from', '0.1', '--to', '0:00.2')).lines).toEqual(
    clip.slice(3, 6).map(frameMd5),
  );
  for (const [size, width, height] of [
    ['32x32', 32, 24],
    ['100x', 100, 75],
    ['x12', 16, 12],
  ]) {
    await xcodec('convert', 'clip.y4m', 'sized.y4m', '-y', '--resize', size, '--from', '0.3');
    expect(await videoOf('sized.y4m')).toMatchObject({ width, height, frames: 3 });
  }
});

test.each(['snow.avi', 'rv60.rmhd', 'btic1h.avi', 'av1.ivf'])(
  '%s is the same for any number of threads',
  async (name) => {
    writeClip(scratch('large.y4m'), { width: 448, height: 256, frames: 10 });
    // A pipe may be of any length, so workers start although the clip is short.
    const input = readFileSync(scratch('large.y4m'));
    const files = [];
    for (const threads of [1, 3]) {
      await xcodec('convert', '-', `t-${name}`, '-y', '--codec', name.split('.')[0], '--threads', threads, input);
      files.push(md5(readFileSync(scratch(`t-${name}`))));
    }
    expect(files[1]).toBe(files[0]);
  },
);

test('solid encodes exactly its colour', async () => {
  await xcodec('solid', 81, 91, 200, '-o', 'solid.ivf', '--size', '7x5', '--frames', 3);
  const planes = Buffer.concat([Buffer.alloc(35, 81), Buffer.alloc(12, 91), Buffer.alloc(12, 200)]);
  expect(ffmpegMd5s(scratch('solid.ivf'))).toEqual(Array(3).fill(md5(planes)));
});

test('sound is kept, left out or written alone, and check decodes it', async () => {
  const film = `${import.meta.dirname}/../../../packages/convert/test/vectors/30-sync-cook.rmvb`;
  const tracks = async (...flags) => {
    await xcodec('convert', film, 'film.mkv', '-y', '--frames', 5, ...flags);
    return JSON.parse((await xcodec('info', 'film.mkv', '--json')).out).tracks.map(({ codec }) => codec);
  };
  expect([await tracks('--audio-bitrate', '32k'), await tracks('--no-audio')]).toEqual([['snow', 'opus'], ['snow']]);
  expect((await xcodec('convert', film, 'fast.mkv', '--frames', 5, '--fps', 50)).err).toContain(
    '--fps changes the speed',
  );
  await xcodec('convert', film, 'film.wav');
  const wav = readFileSync(scratch('film.wav'));
  expect(wav.length - wav.indexOf('data') - 8).toBe(4 * 325_632);
  expect((await xcodec('check', film)).out).toContain('ok, 150 frames, 7.38 s of sound');
});

describe('join', () => {
  test.each([
    ['avi', 'mkv'],
    ['rmhd', 'rmhd'],
    ['ivf', 'mp4'],
    ['webm', 'ivf'],
  ])('.%s parts become one .%s', async (from, to) => {
    const parts = [0, 6].map((start) => `part${start}.${from}`);
    for (const [i, part] of parts.entries()) await xcodec('convert', 'clip.y4m', part, '--start', 6 * i, '--frames', 6);
    expect(await xcodec('join', ...parts, '-o', `joined-${from}.${to}`)).toMatchObject({ status: 0 });
    expect(ffmpegMd5s(scratch(`joined-${from}.${to}`))).toEqual(parts.flatMap((part) => ffmpegMd5s(scratch(part))));
    expect((await videoOf(`joined-${from}.${to}`)).seconds).toBeCloseTo(0.4, 2);
  });

  test('parts that differ are refused', async () => {
    writeClip(scratch('small.y4m'), { width: 16, frames: 1 });
    expect(await xcodec('join', 'clip.y4m', 'small.y4m', '-o', 'no.y4m')).toMatchObject({
      status: 1,
      err: expect.stringContaining('16x48'),
    });
  });

  test.skipIf(missing('parallel'))("the manual's GNU parallel example works", async () => {
    const [, script] = /```sh\n([^`]*parallel [^`]*)```/.exec(
      readFileSync(`${import.meta.dirname}/../README.md`, 'utf8'),
    );
    writeClip(scratch('film.y4m'), { width: 16, height: 16, frames: 500 });
    mkdirSync(scratch('bin'));
    symlinkSync(MAIN, scratch('bin/xcodec'));
    execFileSync('bash', ['-ec', script], {
      cwd: scratch(),
      env: { ...env, HOME: scratch(), PATH: `${scratch('bin')}:${env.PATH}` },
      stdio: 'pipe',
    });
    expect(ffmpegMd5s(scratch('film.webm'))).toHaveLength(500);
  });
});

describe.skipIf(missing('ffmpeg'))('colour bars keep their values, as FFmpeg shows them', () => {
  const shown = (name) =>
    run('ffmpeg', [
      '-i',
      scratch(name),
      '-frames:v',
      1,
      '-vf',
      'scale=8:1:flags=neighbor+accurate_rnd+full_chroma_int',
      '-pix_fmt',
      'rgb24',
      '-f',
      'rawvideo',
      '-',
    ]);
  const expectBars = (name, tolerance) => {
    const errors = [...shown(name)].map((value, i) => Math.abs(value - bars[i]));
    expect(Math.max(...errors), name).toBeLessThanOrEqual(tolerance);
  };
  const bars = [191, 191, 191, 191, 191, 0, 0, 191, 191, 0, 191, 0, 191, 0, 191, 191, 0, 0, 0, 0, 191, 16, 16, 16];

  test.each([
    ['bt601', 'limited'],
    ['bt601', 'full'],
    ['bt709', 'limited'],
    ['bt709', 'full'],
  ])('from %s %s', async (matrix, range) => {
    const scale = `scale=256:32:flags=neighbor+accurate_rnd:out_color_matrix=${matrix}:out_range=${range}`;
    const input = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', '8x1', '-i', '-'];
    run(
      'ffmpeg',
      [
        '-y',
        ...input,
        '-vf',
        scale,
        '-pix_fmt',
        'yuv420p',
        '-color_range',
        range === 'full' ? 'pc' : 'tv',
        scratch('bars.y4m'),
      ],
      Uint8Array.from(bars),
    );
    for (const name of ['bars.png', 'bars.avi', 'bars.mkv', 'bars.webm']) {
      await xcodec(
        'convert',
        'bars.y4m',
        name,
        '-y',
        '--matrix',
        matrix,
        ...(name === 'bars.png' ? [] : ['--quality', 100]),
      );
      expectBars(name, 3);
    }
    await xcodec('convert', 'bars.mkv', 'back.bmp', '-y');
    await xcodec('convert', 'back.bmp', 'back.mp4', '-y', '--matrix', matrix, '--range', range, '--quality', 100);
    expectBars('back.mp4', 4);
  });
});
