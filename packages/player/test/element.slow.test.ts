import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { missing, run, scratchFolder } from '@x/testkit';
import { launchChromium } from '@x/testkit/browser';
import { serveFolders } from '@x/testkit/site';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openWatchedStage } from './stage';

const scratch = scratchFolder(afterAll);
const here = (path: string) => resolve(import.meta.dirname, path);
const FOLDERS = ['../dist', '.', '../../convert/test/vectors', '../../../apps/viewer/samples'].map(here);
const SYNC = here('../../convert/test/vectors/31-sync-aac.rmhd');

function makeFiles() {
  const halves = ['-f', 'lavfi', '-i', 'color=0xc02040:s=32x32:d=1,format=rgb24,pad=64:32:0:0:0x2040c0'];
  const bt709 = ['-vf', 'scale=out_color_matrix=bt709,setsar=2', '-colorspace', 'bt709', '-pix_fmt', 'yuv420p'];
  run('ffmpeg', [...halves, ...bt709, '-c:v', 'snow', '-q:v', 1, scratch('wide.mkv')]);
  run('ffmpeg', [...halves, '-pix_fmt', 'yuv420p', '-c:v', 'snow', '-q:v', 1, scratch('level.mov')]);
  run('ffmpeg', ['-i', scratch('level.mov'), '-c', 'copy', '-metadata:s:v', 'rotate=90', scratch('turned.mov')]);
  run('ffmpeg', [
    ...halves,
    '-pix_fmt',
    'yuv420p',
    '-c:v',
    'snow',
    '-color_primaries',
    'bt2020',
    scratch('bt2020.mkv'),
  ]);
  const flashes = [
    '-f',
    'lavfi',
    '-i',
    "color=black:s=32x32:d=6,drawbox=c=white:t=fill:enable='lt(mod(t+0.001,1),0.08)'",
  ];
  const beeps = ['-f', 'lavfi', '-i', "aevalsrc='0.5*sin(3000*t)*lt(mod(t,1),0.08)':d=6:s=48000"];
  for (const codec of ['libopus', 'libmp3lame', 'pcm_s16le', 'ac3'])
    run('ffmpeg', [...flashes, ...beeps, '-c:v', 'snow', '-c:a', codec, scratch(`${codec}.mkv`)]);
  writeFileSync(scratch('words.rm'), 'only <b>words</b>');
  writeFileSync(scratch('cut.rmhd'), readFileSync(SYNC).subarray(0, 4000));
}

describe.each(['chromium', 'firefox-esr'])('in %s', (browser) => {
  describe.skipIf(missing(browser, 'ffmpeg', 'pulseaudio'))('<x-video>', () => {
    let site, stage;
    beforeAll(async () => {
      if (!existsSync(scratch('words.rm'))) makeFiles();
      site = await serveFolders(...FOLDERS, scratch());
      stage = await openWatchedStage(browser, site);
      return async () => (await stage.close(), site.close());
    });

    test('plays an .rmvb with at most 130 kB of gzipped code', async () => {
      expect(await stage.run('playBriefly', { src: 'rv40.rmvb', controls: true }, 0.3)).toEqual({
        notice: '',
        paused: false,
      });
      const scripts = new Set(site.sent.map(([name]) => name).filter((name) => name.startsWith('x-video')));
      const size = [...scripts].reduce((sum, name) => sum + gzipSync(readFileSync(here(`../dist/${name}`))).length, 0);
      expect(size).toBeGreaterThan(60_000);
      expect(size).toBeLessThanOrEqual(130_000);
    });

    test.each(['rv40.rmvb', 'file:rv60.rmhd', 'snow.avi', 'btic1h.avi', 'av1.ivf'])(
      'follows <video> through %s',
      async (src) => {
        const result = await stage.run('playOut', src);
        expect(result).toMatchObject({
          videoWidth: 640,
          videoHeight: 360,
          paused: true,
          ended: true,
          isAtEnd: true,
          notice: '',
        });
        expect(result.duration).toBeCloseTo(2, 0);
        expect(result.events.join(' ')).toBe(
          'loadstart loadedmetadata loadeddata canplay seeking seeked play playing pause ended',
        );
      },
    );

    // A fault in the clock moves every flash. A busy machine only delays some, so the nearest counts.
    test.each([
      ['30-sync-cook.rmvb', 1],
      ['30-sync-cook.rmvb', 1.5],
      ['31-sync-aac.rmhd', 1],
      ['libopus.mkv', 1.5],
      ['libmp3lame.mkv', 1.5],
      ['pcm_s16le.mkv', 1.5],
    ])('keeps the picture with the sound of %s at %dx, after seeks', async (src, rate) => {
      const stretches = [4, 1, 3].map((second) => [second - 0.3 * rate, second + 0.15, rate]);
      const { offsets, notice } = await stage.run('offsets', src, stretches);
      expect(notice).toBe('');
      expect(Math.min(...offsets.map((offset) => Math.abs(offset ?? NaN)))).toBeLessThan(40);
    });

    test('plays sound alone, and loops', async () => {
      expect(await stage.run('playOut', '05-joint-tones.rm')).toMatchObject({ videoWidth: 0, ended: true, notice: '' });
      expect(await stage.run('loop', 'rv40.rmvb')).toEqual({ ended: false, paused: false });
    });

    test('goes on with a notice where the sound cannot be decoded, or the file is cut', async () => {
      const notice = 'No sound: its sound is AC-3, which xcodec does not decode.';
      expect(await stage.run('playBriefly', { src: 'ac3.mkv' }, 0.2)).toEqual({ notice, paused: false });
      const cut = await stage.run('playBriefly', { src: 'cut.rmhd', playbackRate: 4 }, 6);
      expect(cut).toEqual({ notice: expect.stringMatching(/^This file is damaged/), paused: true });
    });

    test('shows the frame that covers a time', async () => {
      const isWhite = async (time) =>
        (await stage.run('look', '30-sync-cook.rmvb', time, [[0.5, 0.5]])).colours[0].every((c) => c > 230);
      expect([await isWhite(1.99), await isWhite(2), await isWhite(2.07), await isWhite(2.09)]).toEqual([
        false,
        true,
        true,
        false,
      ]);
    });

    test('honours aspect, rotation and colour', async () => {
      const near = (colour) => colour.map((value) => expect.closeTo(value, -0.9));
      const [red, blue] = [near([0xc0, 0x20, 0x40]), near([0x20, 0x40, 0xc0])];
      const look = (src, style?) =>
        stage.run(
          'look',
          src,
          0,
          [
            [0.2, 0.2],
            [0.8, 0.8],
          ],
          style,
        );
      expect(await look('wide.mkv')).toEqual({
        sizes: [
          [128, 32],
          [128, 32],
        ],
        colours: [red, blue],
      });
      // The same samples mean a deeper red in a wider gamut. Firefox does not map a frame's primaries.
      if (browser === 'chromium') expect((await look('bt2020.mkv')).colours[0][1]).toBeLessThan(0x10);
      expect((await look('wide.mkv', 'width: 400px')).sizes).toEqual([
        [400, 100],
        [400, 100],
      ]);
      expect(await look('turned.mov', 'width: 100px; height: 100px')).toEqual({
        sizes: [
          [100, 100],
          [50, 100],
        ],
        colours: [blue, red],
      });
    });

    test.each([
      ['words.rm', /container/],
      ['absent.rm', /status 404/],
    ])('refuses %s as <video> would', async (src, message) => {
      const result = await stage.run('refuse', src);
      expect(result).toMatchObject({ code: 4, message: expect.stringMatching(message), play: 'NotSupportedError' });
      expect(result.notice).toContain(result.message);
    });

    test('frees its worker when it is removed, but not when it is moved', async () => {
      expect(await stage.run('comeAndGo', 'rv60.rmhd')).toEqual({ counts: [1, 0, 1], time: 1 });
    });

    test('once put back, starts a new source, or a film that had ended, from the beginning', async () => {
      expect(await stage.run('comeBack', 'rv60.rmhd', 'snow.avi')).toEqual({ start: 0, playsAgain: true });
    });

    test('takes a new source and seeks while it is loading', async () => {
      const expected = { play: 'AbortError', early: 0.5, currentTime: 1, paused: true, readyState: 4, notice: '' };
      expect(await stage.run('hurry', 'rv40.rmvb', 'snow.avi')).toEqual(expected);
    });

    test('stands still after a failure, and its controls say so', async () => {
      const expected = { paused: true, seeking: false, currentTime: 1, button: 'Play' };
      expect(await stage.run('breakDown', 'rv60.rmhd')).toEqual(expected);
    });

    test('obeys the autoplay rules, and plays from a second origin', async () => {
      const page = await serveFolders(here('.'));
      const strict = await openWatchedStage(browser, page, true);
      onTestFinished(async () => (await strict.close(), page.close()));
      expect(await strict.run('playOut', `${site.address}rv60.rmhd`, `${site.address}x-video.js`)).toMatchObject({
        ended: true,
      });
      const expected = { withSound: [true, 'NotAllowedError'], muted: false, unmuted: true };
      expect(await strict.run('autoplay', `${site.address}rv40.rmvb`, `${site.address}x-video.js`)).toEqual(expected);
    });
  });
});

test.skipIf(missing('chromium', 'ffmpeg'))(
  'the controls work by keyboard and touch, and a long file starts at once',
  async () => {
    run('ffmpeg', ['-f', 'lavfi', '-i', 'testsrc=s=160x120:d=30', '-pix_fmt', 'yuv420p', scratch('long.y4m')]);
    const html =
      '<script type="module" src="x-video.js"></script><x-video src="long.y4m" width="480" controls></x-video>';
    writeFileSync(scratch('page.html'), html);
    const [site, browser] = [await serveFolders(...FOLDERS, scratch()), await launchChromium()];
    onTestFinished(async () => (await browser.close(), site.close()));
    const page = await browser.newPage({ hasTouch: true });
    await page.goto(`${site.address}page.html`);
    const state = (name) =>
      expect.poll(() => page.locator('x-video').evaluate((video, key) => video[key], name), { timeout: 60_000 });
    await state('readyState').toBe(4);
    const fetched = site.sent.reduce((sum, [name, bytes]) => sum + (name === 'long.y4m' ? bytes : 0), 0);
    expect(fetched).toBeLessThan(readFileSync(scratch('long.y4m')).length / 10);

    const names = (await page.locator('x-video').ariaSnapshot()).match(/(button|slider) "[^"]+"/g);
    expect(names.join()).toBe('button "Play",slider "Position",button "Mute",slider "Volume",button "Full screen"');
    for (const key of ['Tab', 'ArrowRight', 'ArrowRight', 'ArrowLeft', 'ArrowDown', 'M'])
      await page.keyboard.press(key);
    await state('currentTime').toBe(5);
    await state('volume').toBe(0.9);
    await state('muted').toBe(true);
    expect(await page.getByRole('slider', { name: 'Position' }).getAttribute('aria-valuetext')).toBe('0:05 of 0:30');
    await page.getByRole('slider', { name: 'Position' }).tap();
    await state('currentTime').toBeCloseTo(15, -0.5);
    await page.getByRole('button', { name: 'Play' }).tap();
    await state('paused').toBe(false);
    await page.keyboard.press('k');
    await state('paused').toBe(true);
  },
);
