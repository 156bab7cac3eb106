// Video as other tools write it and read it. Each input stands for a kind of fault.
import { describeAv1, openDemuxer } from '@x/containers';
import { missing, run, scratchFolder } from '@x/testkit';
import { cpSync, readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { commandIn, MAIN } from './xcodec';

const scratch = scratchFolder(afterAll);
const xcodec = commandIn(scratch());
cpSync(`${import.meta.dirname}/vectors/faults`, scratch(), { recursive: true });

const videoOf = async (name) => (await openDemuxer(readFileSync(scratch(name)))).video;
const infoOf = async (name) =>
  JSON.parse((await xcodec('info', name, '--json')).out).tracks.findLast(({ frames }) => frames);

async function convert(input, output, ...flags) {
  const quick = /y4m$/.test(output) ? [] : ['--preset', 'fast'];
  const result = await xcodec('convert', input, output, '-y', ...quick, ...flags);
  expect(result.status, result.err).toBe(0);
  return result.err;
}

async function packetsOf(name) {
  const packets = [];
  for await (const packet of (await openDemuxer(readFileSync(scratch(name)))).packets()) packets.push(packet);
  return packets;
}

/** In milliseconds: when each frame starts, and when the last ends. */
async function timesOf(name) {
  const packets = await packetsOf(name);
  const times = [...packets.map(({ timestamp }) => timestamp), packets.at(-1).timestamp + packets.at(-1).duration];
  return times.map((time) => Math.round(time / 1000));
}

test('anamorphic video has its display size, in pixels', async () => {
  await convert('anamorphic.mkv', 'o.webm');
  const webm = readFileSync(scratch('o.webm'));
  // DisplayWidth and DisplayHeight, and no DisplayUnit of 3.
  for (const element of ['54b0820355', '54ba8201e0']) expect(webm.includes(element, 0, 'hex')).toBe(true);
  expect(webm.includes('54b28103', 0, 'hex')).toBe(false);
  for (const name of ['o.mp4', 'o.mov']) {
    await convert('anamorphic.mkv', name);
    const file = readFileSync(scratch(name));
    const end = file.indexOf('tkhd') - 4 + file.readUInt32BE(file.indexOf('tkhd') - 4);
    expect([file.readUInt16BE(end - 8), file.readUInt16BE(end - 4)]).toEqual([853, 480]);
  }
});

test.each([
  ['mp4', 'I444'],
  ['webm', 'I400'],
  ['mkv', 'I444'],
])("the AV1 configuration in .%s equals the sequence header's %s", async (extension, format) => {
  const name = `config.${extension}`;
  await convert('plain.avi', name, '--codec', 'av1', '--format', format, '--frames', 2);
  const { description, layout } = describeAv1((await packetsOf(name))[0].data);
  expect([layout.format, [...(await videoOf(name)).description]]).toEqual([format, [...description]]);
  if (extension === 'mp4') expect(readFileSync(scratch(name)).toString('latin1', 0, 40)).toContain('av01');
});

test.skipIf(missing('ffmpeg'))('rotated video is turned as FFmpeg turns it, and that is said', async () => {
  expect((await xcodec('info', 'rotated.mov')).out).toContain('rotated 270 degrees clockwise, shown at 64x96');
  expect(await convert('rotated.mov', 'upright.y4m')).toContain('turned by 270 degrees');
  run('ffmpeg', ['-i', scratch('rotated.mov'), scratch('theirs.y4m')]);
  expect((await xcodec('hash', 'upright.y4m')).lines).toEqual((await xcodec('hash', 'theirs.y4m')).lines);
  expect(await infoOf('upright.y4m')).toMatchObject({ width: 64, height: 96, frames: 50 });
});

test.each([
  ['trimmed.mov', 'o.y4m', { frames: 15 }],
  ['cropped.mkv', 'o.y4m', { width: 80, height: 56 }],
  ['display-width.mkv', 'o.y4m', { pixelAspect: { numerator: 2, denominator: 1 } }],
  ['interlaced.mkv', 'o.y4m', { fieldOrder: 'top-first' }],
  ['unknown-element.mkv', 'o.y4m', { frames: 50 }],
  ['silent-tracks.mkv', 'o.y4m', { frames: 50 }],
  ['implicit-base.mov', 'o.y4m', { frames: 50 }],
  ['zlib.mkv', 'o.y4m', { frames: 50 }],
  ['still-first.mkv', 'o.y4m', { frames: 50 }],
  ['last-frame-held.mkv', 'o.webm', { frames: 50, seconds: 5 }],
  ['last-frame-held.mkv', 'o.mp4', { frames: 50, seconds: 5 }],
  ['last-frame-held.mkv', 'o.avi', { seconds: 5 }],
])('%s to %s has %j', async (input, output, facts) => {
  await convert(input, output);
  expect(await infoOf(output)).toMatchObject(facts);
});

test('--track picks the video, and the other is said to be left out', async () => {
  expect(await convert('still-first.mkv', 'o.y4m', '--track', 1)).toContain('video track 0 (MJPEG) is left out');
  expect(await xcodec('hash', 'still-first.mkv', '--track', 0)).toMatchObject({
    status: 1,
    err: expect.stringContaining('MJPEG'),
  });
});

test('HDR mastering data is shown and kept', async () => {
  expect((await xcodec('info', 'hdr-mastering.mkv')).out).toContain(
    'mastering display of 0.01 to 1000 cd/m2, MaxCLL 1000',
  );
  await convert('hdr-mastering.mkv', 'hdr.webm', '--frames', 2);
  const { masteringDisplay, contentLight, colorSpace } = await videoOf('hdr-mastering.mkv');
  expect(await videoOf('hdr.webm')).toMatchObject({ masteringDisplay, contentLight, colorSpace });
});

test.each(['pq', 'hlg'])('flags tag ten bits as %s', async (transfer) => {
  await convert('ten-bit.y4m', 'deep.ivf', '--matrix', 'bt2020', '--primaries', 'bt2020', '--transfer', transfer);
  expect(await infoOf('deep.ivf')).toMatchObject({
    bitDepth: 10,
    colorSpace: { matrix: 'bt2020-ncl', primaries: 'bt2020', transfer },
  });
});

describe('uneven timing', () => {
  test.each(['snow', 'rv60'])('keeps its length and every frame as %s in AVI', async (codec) => {
    expect(await convert('vfr.mkv', 'vfr.avi', '--codec', codec)).toContain('90 frames');
    expect(Math.abs((await infoOf('vfr.avi')).seconds - 4.04)).toBeLessThan(0.01);
  });

  test.each(['mp4', 'ivf'])('comes through a pipe into .%s', async (extension) => {
    await convert('-', `piped.${extension}`, readFileSync(scratch('vfr.mkv')));
    expect((await timesOf(`piped.${extension}`)).slice(0, -1)).toEqual((await timesOf('vfr.mkv')).slice(0, -1));
  });

  test.each(['mkv', 'mp4', 'rmhd'])('is the same after a split into .%s and a join', async (extension) => {
    const parts = [`a.${extension}`, `b.${extension}`];
    await convert('vfr.mkv', parts[0], '--frames', 20, '--low-delay');
    await convert('vfr.mkv', parts[1], '--start', 20, '--low-delay');
    expect(await xcodec('join', ...parts, '-o', `joined.${extension}`)).toMatchObject({ status: 0 });
    expect((await timesOf(`joined.${extension}`)).slice(0, -1)).toEqual((await timesOf('vfr.mkv')).slice(0, -1));
  });
});

test('join refuses parts that differ in meaning, and names the difference', async () => {
  expect(await xcodec('join', 'join-pq.mkv', 'join-anamorphic.mkv', '-o', 'no.mkv')).toMatchObject({
    status: 1,
    err: expect.stringMatching(/transfer \(bt709, not pq\).*pixel aspect \(1.19, not 1\)/),
  });
  await convert('plain.avi', 'slow.webm', '--frames', 2);
  await convert('plain.avi', 'quick.webm', '--frames', 2, '--fps', 1000);
  expect(await xcodec('join', 'slow.webm', 'quick.webm', '-o', 'no.webm')).toMatchObject({
    status: 1,
    err: expect.stringContaining('sequence header'),
  });
});

describe.skipIf(missing('ffmpeg', 'bash'))('each FFmpeg pipe that is suggested keeps the colours', () => {
  const GREEN = [29, 188, 59];
  const shown = (name) => [
    ...run('ffmpeg', [
      '-i',
      scratch(name),
      '-frames:v',
      1,
      '-vf',
      'scale=1:1:flags=area+accurate_rnd+full_chroma_int',
      '-pix_fmt',
      'rgb24',
      '-f',
      'rawvideo',
      '-',
    ]),
  ];

  function make(name, matrix, range, ...flags) {
    const sources = ['color=0x1dbc3b:64x48:d=0.2,format=rgb24', 'sine=d=0.2'].flatMap((each) => [
      '-f',
      'lavfi',
      '-i',
      each,
    ]);
    const tags = [
      '-vf',
      `scale=out_color_matrix=${matrix}:out_range=${range}`,
      '-colorspace',
      matrix.replace('2020', '2020nc'),
      '-color_range',
      range,
    ];
    run('ffmpeg', ['-y', ...sources, ...tags, '-c:v', 'libx264', '-pix_fmt', 'yuv420p', ...flags, scratch(name)]);
  }

  function follow(text, output) {
    const command = /ffmpeg -i .*/
      .exec(text)[0]
      .replace('xcodec', '"$1" "$2"')
      .replace(/OUT|movie.webm/, `${output} -y`);
    run('bash', ['-o', 'pipefail', '-c', `cd "$3" && ${command}`, 'bash', process.execPath, MAIN, scratch()]);
    shown(output).forEach((value, i) => expect(Math.abs(value - GREEN[i])).toBeLessThanOrEqual(4));
  }

  test.each([
    ['movie.mp4', 'tv'],
    ['full.mkv', 'pc'],
    ['unknown-container.ts', 'tv'],
  ])('for %s, with its sound', async (name, range) => {
    make(name, 'bt709', range);
    follow((await xcodec('convert', name, 'x.webm')).err, 'hinted.webm');
    expect((await xcodec('info', 'hinted.webm')).out).toContain('audio: opus');
  });

  test('in the help and the manual', async () => {
    make('movie.mp4', 'bt709', 'tv');
    follow((await xcodec('convert', '--help')).out, 'help.webm');
    follow(readFileSync(`${import.meta.dirname}/../README.md`, 'utf8'), 'manual.avi');
  });

  test('for HDR, with its depth and tags', async () => {
    make('hdr.mp4', 'bt2020', 'tv', '-pix_fmt', 'yuv420p10le', '-color_primaries', 'bt2020', '-color_trc', 'smpte2084');
    follow((await xcodec('convert', 'hdr.mp4', 'x.webm')).err, 'hinted.webm');
    expect(await infoOf('hinted.webm')).toMatchObject({
      bitDepth: 10,
      colorSpace: { primaries: 'bt2020', transfer: 'pq' },
    });
  });
});
