import { missing, run, scratchFolder, shared } from '@x/testkit';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { commandIn, env, MAIN, writeClip } from './xcodec';

const scratch = scratchFolder(afterAll);
const xcodec = commandIn(scratch());
const saying = (status, text) => ({ status, err: expect.stringMatching(text) });
let avi, sums;

beforeAll(async () => {
  writeClip(scratch('clip.y4m'));
  await xcodec('convert', 'clip.y4m', 'clip.avi', '--keyint', 4, '--no-scene-cuts');
  avi = readFileSync(scratch('clip.avi'));
  sums = (await xcodec('hash', 'clip.avi')).lines;
});

/** Where the chunk of a frame starts. */
const chunkAt = (frame) => avi.indexOf('movi') + avi.readUInt32LE(avi.indexOf('idx1') + 16 * frame + 16);

test.each([
  [['convert', 'clip.y4m'], /missing required argument/],
  [['convert', 'clip.y4m', 'out.gif'], /must end in one of/],
  [['convert', 'clip.y4m', 'out.ivf', '--codec', 'snow'], /use .avi .mkv .mov/],
  [['convert', 'clip.y4m', 'out.avi', '--quality', 101], /0 to 100/],
  [['convert', 'clip.y4m', 'out.avi', '--qp', 3, '--bitrate', '1M'], /exclude each other/],
  [['convert', 'clip.y4m', 'out.rm', '--qp', 99], /qp for/],
  [['convert', 'clip.y4m', 'out.rm', '--lossless'], /no lossless mode/],
  [['convert', 'clip.y4m', 'out.avi', '--set', 'colour=1'], /has no option colour/],
  [['convert', 'clip.y4m', './clip.y4m', '-y'], /both input and output/],
  [['solid', 1, 2, 256, '-o', 'out.ivf'], /0 to 255/],
  [['frobnicate'], /unknown command/],
  [['convert', 'clip.y4m', 'out.avi', '--resize', 'x'], /1280x720, 1280x or x720/],
  [['convert', 'clip.y4m', 'out.avi', '--from', '1:75'], /MINUTES:SECONDS/],
  [['convert', 'clip.y4m', 'out.avi', '--from', 1, '--start', 1], /--start and --from exclude/],
  [['convert', 'clip.y4m', 'out.avi', '--from', 2, '--to', 1], /--to must be after/],
  [['convert', 'clip.y4m', 'out.wav', '--quality', 1], /--quality has no use for WAV/],
  [['convert', '-i', 'clip.y4m', 'out.avi'], /no -i.*convert IN OUT/],
  [['convert', 'clip.y4m', '-o', 'out.avi'], /no -o.*convert IN OUT/],
  [['convert', 'clip.y4m', '-c:v', 'av1', 'out.mkv'], /--codec/],
  [['convert', 'clip.y4m', 'out.mkv', '--crf=30'], /--quality/],
  [['convert', 'clip.y4m', 'out.mkv', '-q', 50], /--quality 50/],
  [['clip.y4m', 'out.mkv'], /xcodec convert clip.y4m out.mkv/],
  [['-i', 'clip.y4m', 'out.mkv'], /convert IN OUT/],
])('%j is wrong usage', async (args, text) => {
  expect(await xcodec(...args)).toMatchObject(saying(2, text));
  expect(readdirSync(scratch()).filter((name) => /^out|part$/.test(name))).toEqual([]);
});

test('names may have spaces, accents, a dash and the wrong extension', async () => {
  copyFileSync(scratch('clip.avi'), scratch('-dé jà.MP4'));
  expect(await xcodec('convert', '--', '-dé jà.MP4', '-vu.Y4M')).toMatchObject({ status: 0 });
  expect((await xcodec('hash', './-vu.Y4M')).lines).toEqual(sums);
});

test('a file is replaced only with -y', async () => {
  writeFileSync(scratch('old.y4m'), 'old');
  expect(await xcodec('convert', 'clip.avi', 'old.y4m')).toMatchObject(saying(1, /-y/));
  expect(await xcodec('convert', 'absent.avi', 'old.y4m', '-y')).toMatchObject(saying(1, /absent.avi: no such file/));
  expect(readFileSync(scratch('old.y4m'), 'utf8')).toBe('old');
  expect(await xcodec('convert', 'clip.avi', 'old.y4m', '-y')).toMatchObject({ status: 0 });
});

test('without -y, neither is a link to nothing', async () => {
  symlinkSync('nothing.y4m', scratch('link.y4m'));
  expect(await xcodec('convert', 'clip.avi', 'link.y4m')).toMatchObject(saying(1, /-y/));
  expect(await xcodec('convert', 'clip.avi', 'link.y4m', '-y')).toMatchObject({ status: 0 });
  expect([readlinkSync(scratch('link.y4m')), existsSync(scratch('nothing.y4m'))]).toEqual(['nothing.y4m', true]);
});

test('nor a file that appears during the run, and the result is not lost', async () => {
  mkdirSync(scratch('race'));
  const child = spawn(process.execPath, [MAIN, 'convert', '-', scratch('race/o.y4m')], { env });
  const errors = child.stderr.toArray();
  child.stdin.write(readFileSync(scratch('clip.y4m')));
  await vi.waitUntil(() => readdirSync(scratch('race')).length > 0, { timeout: 60_000 });
  writeFileSync(scratch('race/o.y4m'), 'new');
  child.stdin.end();
  expect([await once(child, 'close'), readFileSync(scratch('race/o.y4m'), 'utf8')]).toEqual([[1, null], 'new']);
  const [, kept] = /the result is in (.*)/.exec((await errors).join(''));
  expect((await xcodec('hash', kept)).lines).toHaveLength(12);
});

test('it runs without the functions that Node 21 and 22.0 lack', () => {
  writeFileSync(scratch('old-node.cjs'), "delete process.getBuiltinModule; delete require('node:zlib').crc32;");
  const oldNode = (...args) => run(process.execPath, ['-r', scratch('old-node.cjs'), MAIN, ...args]);
  oldNode('convert', scratch('clip.y4m'), scratch('old.png'), '--resize', '640x');
  oldNode('convert', scratch('old.png'), scratch('old.avif'), '--preset', 'fast');
  expect(`${oldNode('info', scratch('old.avif'))}`).toContain('640x480');
});

test('a cut file gives every whole frame, and names the first that is lost', async () => {
  writeFileSync(scratch('cut.avi'), avi.subarray(0, chunkAt(7) + 12));
  expect(await xcodec('convert', 'cut.avi', 'cut.y4m')).toMatchObject(saying(1, /frame 7 is lost: the file is cut/));
  expect((await xcodec('hash', 'cut.y4m')).lines).toEqual(sums.slice(0, 7));
  const { status, lines } = await xcodec('check', 'clip.avi', 'cut.avi', '.');
  expect([status, lines[0], lines[1], lines[3]]).toEqual([
    1,
    'clip.avi: ok, 12 frames',
    'cut.avi: damaged, 7 frames decoded',
    '.: cannot be read',
  ]);
});

test.each([
  ['a packet', 8],
  ['a chunk header', 0],
])('damage to %s costs only the frames up to the next key frame', async (_, offset) => {
  writeFileSync(scratch('hole.avi'), Buffer.from(avi).fill(255, chunkAt(5) + offset, chunkAt(5) + offset + 6));
  expect(await xcodec('hash', 'hole.avi')).toMatchObject({
    ...saying(1, /frame 5 to frame 7 are lost/),
    lines: sums.toSpliced(5, 3),
  });
});

test('a limit names itself and the flag that raises it', async () => {
  writeClip(scratch('wide.y4m'), { width: 16385, height: 1, frames: 1 });
  expect(await xcodec('hash', 'wide.y4m')).toMatchObject(saying(1, /limit of 16384; raise it with --max-side/));
  expect(await xcodec('hash', 'wide.y4m', '--max-side', 20000)).toMatchObject({ status: 0 });
  expect(await xcodec('hash', 'clip.avi', '--max-pixels', 100)).toMatchObject(saying(1, /--max-pixels/));
  expect(await xcodec('hash', 'clip.avi', '--max-packet-bytes', 100)).toMatchObject(saying(1, /--max-packet-bytes/));
});

describe('an output that cannot be finished leaves the old one, and nothing else', () => {
  const prepare = (folder) => (mkdirSync(scratch(folder)), writeFileSync(scratch(`${folder}/o.y4m`), 'old'));
  const expectUntouched = (folder) => {
    expect(readdirSync(scratch(folder))).toEqual(['o.y4m']);
    expect(readFileSync(scratch(`${folder}/o.y4m`), 'utf8')).toBe('old');
  };

  test.skipIf(missing('bash'))('when there is no room', () => {
    prepare('full');
    const limited = ['-c', 'trap "" XFSZ; ulimit -f 8; exec "$@"', 'bash', process.execPath, MAIN];
    expect(() => run('bash', [...limited, 'convert', scratch('clip.avi'), scratch('full/o.y4m'), '-y'])).toThrow(
      /cannot write .* too large/,
    );
    expectUntouched('full');
  });

  test('on Ctrl-C', async () => {
    prepare('stop');
    const child = spawn(process.execPath, [MAIN, 'convert', '-', scratch('stop/o.y4m'), '-y'], { env });
    child.stdin.write(readFileSync(scratch('clip.y4m')));
    await vi.waitUntil(() => readdirSync(scratch('stop')).length > 1, { timeout: 60_000 });
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([null, 'SIGINT']);
    expectUntouched('stop');
  });
});

test('a reader that closes early is no failure', async () => {
  writeClip(scratch('long.y4m'), { frames: 200 });
  const child = spawn(process.execPath, [MAIN, 'convert', scratch('long.y4m'), '-'], { env });
  const errors = child.stderr.toArray();
  child.stdout.once('data', () => child.stdout.destroy());
  expect([await once(child, 'close'), await errors]).toEqual([[0, null], []]);
});

test('control characters in metadata and names never reach the terminal', async () => {
  const title = Buffer.from('LIST\x16\0\0\0INFOINAM\x0a\0\0\0\x1b[2J\xc2\x9b\n\x07ok', 'latin1');
  const at = avi.indexOf('movi') - 8;
  writeFileSync(scratch('\x1b[1m.avi'), Buffer.concat([avi.subarray(0, at), title, avi.subarray(at)]));
  const [text, json, failure] = await Promise.all([
    xcodec('info', '\x1b[1m.avi'),
    xcodec('info', '\x1b[1m.avi', '--json'),
    xcodec('info', '\x1b[2m'),
  ]);
  expect((text.out + json.out + failure.err).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  expect(JSON.parse(json.out).metadata.title).toBe('\x1b[2J\x9b\n\x07ok');
});

test('AV1 video names what decodes it', async () => {
  await xcodec('solid', 1, 2, 3, '-o', 'a.ivf');
  expect(await xcodec('convert', 'a.ivf', 'a.png')).toMatchObject(saying(1, /does not decode it; dav1d/));
  expect((await xcodec('info', 'a.ivf')).out).toContain('AV1, 64x64');
});

test.skipIf(missing('ffmpeg', 'bash'))('a foreign codec is named, with a pipe that works', async () => {
  run('ffmpeg', ['-i', scratch('clip.y4m'), '-c:v', 'libx264', scratch("it's $HOME.mp4")]);
  const { status, err } = await xcodec('convert', "it's $HOME.mp4", 'piped.avi');
  expect([status, err.includes('H.264'), existsSync(scratch('piped.avi'))]).toEqual([1, true, false]);
  const pipe = /ffmpeg -i .*/.exec(err)[0].replace('xcodec', '"$1" "$2"').replace('OUT', 'piped.avi');
  run('bash', ['-c', `cd "$3" && ${pipe}`, 'bash', process.execPath, MAIN, scratch()]);
  expect((await xcodec('hash', 'piped.avi')).lines).toHaveLength(12);
});

test.skipIf(missing('shared')).each([
  ['ffmpeg-rv10-ac3.rm', 'RV10'],
  ['audio-only-cook.rm', 'no video stream'],
])('%s is described, and refused as %s', async (name, text) => {
  const path = shared('vectors/realmedia', name);
  expect(await xcodec('info', path)).toMatchObject({ status: 0, out: expect.stringContaining(text) });
  expect(await xcodec('convert', path, 'real.y4m')).toMatchObject(
    saying(1, new RegExp(text.startsWith('RV') ? `${text}.*only RV60, RV40 and RV30` : text)),
  );
});
