import { scratchFolder } from '@x/testkit';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, expect, test, vi } from 'vitest';
import { photo, vector } from './picture-files';
import { commandIn, env, MAIN, writeClip } from './xcodec';

const scratch = scratchFolder(afterAll);
const xcodec = commandIn(scratch());
const NAMES = ['a.jpg', 'bad.jpg', '50%d.b.jpg', 'c.webp'];
copyFileSync(vector('04-seq/1.jpg'), scratch(NAMES[0]));
writeFileSync(scratch(NAMES[1]), Buffer.of(0xff, 0xd8, 0xff, 0));
copyFileSync(vector('05-exif.jpg'), scratch(NAMES[2]));
copyFileSync(vector('14-alpha.webp'), scratch(NAMES[3]));

test('each file keeps its name and profile, a bad one stops no other, and threads change nothing', async () => {
  const written = ['50%d.b.avif', 'a.avif', 'c.avif'];
  for (const threads of [1, 2]) {
    const { status, err } = await xcodec(
      'convert',
      ...NAMES,
      '--out-dir',
      `web/${threads}`,
      '--as',
      'avif',
      '--resize',
      '48x',
      '--threads',
      threads,
    );
    expect([status, readdirSync(scratch(`web/${threads}`))]).toEqual([1, written]);
    expect(err.split('\n')).toEqual([
      expect.stringMatching(/^xcodec: bad.jpg: the JPEG file is damaged/),
      expect.stringMatching(/^xcodec: 50%d.b.jpg: the Exif/),
      expect.stringMatching(/^xcodec: wrote 3 files to web\/\d: 4.3 kB became [\d.]+ kB \(\d+%\); 1 failed$/),
      '',
    ]);
  }
  const files = (threads) => written.map((name) => readFileSync(scratch(`web/${threads}/${name}`)));
  expect(files(2)).toEqual(files(1));
  const headers = await Promise.all(files(2).map((file) => sharp(file).metadata()));
  expect(headers.map(({ width, hasProfile, hasAlpha }) => [width, hasProfile, hasAlpha])).toEqual([
    [48, false, false],
    [48, true, false],
    [48, false, true],
  ]);
});

test('an output that exists is replaced only with -y, and an input never', async () => {
  mkdirSync(scratch('taken'));
  writeFileSync(scratch('taken/a.png'), 'mine');
  const args = ['convert', 'a.jpg', 'c.webp', '--out-dir', 'taken', '--as', '.png'];
  expect((await xcodec(...args)).err).toMatch(/a.png exists.*wrote 1 file/s);
  expect(readFileSync(scratch('taken/a.png'), 'utf8')).toBe('mine');
  expect((await xcodec(...args, '-y')).status).toBe(0);
  expect((await xcodec('convert', 'taken', '--out-dir', 'taken', '--as', 'png', '-y')).err).toMatch(
    /both input and output.*2 failed/s,
  );
});

test.each([
  [
    ['c.webp', 'a.jpg', 'other/a.png', '--out-dir', 'none', '--as', 'avif'],
    /a.jpg and other\/a.png would both become none\/a.avif/,
  ],
  [['a.jpg', '--out-dir', 'none'], /--as/],
  [['a.jpg', '--out-dir', 'none', '--as', 'jxl'], /must end in one of/],
  [['a.jpg', '--out-dir', 'none', '--as', 'png', '--quality', 50], /needs an encoder/],
  [['a.jpg', '--out-dir', 'none', '--as', 'avif', '-q', 50], /--quality 50/],
  [['a.jpg', '--out-dir', 'none', '--as', 'png', '--tune', 'psnr'], /--tune needs an encoder/],
  [['a.jpg', '--out-dir', 'none', '--as', 'png', '--set', 'alpha'], /--set alpha needs an encoder/],
  [['a.jpg', 'c.webp', 'none'], /--out-dir/],
])('%j is refused before any work', async (args, message) => {
  expect(await xcodec('convert', ...args)).toMatchObject({ status: 2, err: expect.stringMatching(message) });
  expect(existsSync(scratch('none'))).toBe(false);
});

test('what is skipped in a folder is named', async () => {
  mkdirSync(scratch('phone'));
  copyFileSync(scratch('a.jpg'), scratch('phone/a.jpg'));
  for (const name of ['b.heic', 'c.mov', '.hidden']) writeFileSync(scratch(`phone/${name}`), '');
  expect(await xcodec('convert', 'phone', '--out-dir', 'some', '--as', 'png')).toMatchObject({
    status: 0,
    err: expect.stringMatching(/^xcodec: phone.b.heic, phone.c.mov: skipped.*wrote 1 file/s),
  });
  expect((await xcodec('convert', 'phone', 'one.avif')).err).toMatch(/is a folder.*--out-dir/);
});

test('videos are converted too', async () => {
  for (const name of ['one.y4m', 'two.y4m']) writeClip(scratch(name), { frames: 2 });
  expect((await xcodec('convert', 'one.y4m', 'two.y4m', '--out-dir', 'films', '--as', 'mkv')).status).toBe(0);
  expect((await xcodec('check', 'films/one.mkv', 'films/two.mkv')).lines).toEqual([
    'films/one.mkv: ok, 2 frames',
    'films/two.mkv: ok, 2 frames',
  ]);
});

test.each([
  [1, ['a.jpg', 'large.jpg']],
  [2, ['large.jpg', 'a.jpg']],
])('with %i threads, Ctrl-C keeps the finished files, and leaves nothing of the others', async (threads, names) => {
  await photo().resize(4000, 3000).jpeg().toFile(scratch('large.jpg'));
  const folder = scratch(`stopped-${threads}`);
  const flags = ['--out-dir', folder, '--as', 'avif', '--preset', 'best', '--threads', `${threads}`];
  const child = spawn(process.execPath, [MAIN, 'convert', ...names, ...flags], { cwd: scratch(), env });
  // The moment when a file has just been finished is the one at which a signal is most easily lost.
  await vi.waitFor(() => expect(readdirSync(folder)).toEqual(['a.avif']), { timeout: 60_000, interval: 1 });
  child.kill('SIGINT');
  expect([(await once(child, 'exit'))[1], readdirSync(folder)]).toEqual(['SIGINT', ['a.avif']]);
});
