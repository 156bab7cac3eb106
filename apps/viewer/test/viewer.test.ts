import { psnr } from '@x/analysis';
import { Btic1hDecoder } from '@x/btic1h';
import { decodeFrames, MemorySink, openDemuxer, Y4mMuxer } from '@x/containers';
import { convertFrame, createFrame, packFrame } from '@x/core';
import { Rv60Decoder } from '@x/rv60';
import { SnowDecoder } from '@x/snow';
import { missing, paint, run, scratchFolder } from '@x/testkit';
import { ffmpegFrames } from '@x/testkit/ffmpeg';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { canvasPixels, download, largestError, newPage, openFile, press, sample, showing, startViewer } from './page';

const scratch = scratchFolder(afterAll);
const vector = (name) => `${import.meta.dirname}/vectors/${name}`;
const rgba = (frame) => packFrame(convertFrame(frame, { format: 'RGBA' }));

async function framesOf(path) {
  const demuxer = await openDemuxer(readFileSync(path));
  const Decoder = { snow: SnowDecoder, rv60: Rv60Decoder, btic1h: Btic1hDecoder }[demuxer.video.codec];
  if (!Decoder) return ffmpegFrames(path).map((planes) => createFrame({ ...demuxer.video, format: 'I420' }, planes));
  const frames = [];
  for await (const frame of decodeFrames(demuxer, new Decoder(demuxer.video))) frames.push(frame);
  return frames;
}

async function smallClip(colorSpace = {}, size = { width: 96, height: 64 }) {
  const frames = Array.from({ length: 6 }, (_, i) =>
    paint(createFrame({ ...size, format: 'I420', colorSpace }), 'scene', i),
  );
  const sink = new MemorySink();
  const muxer = new Y4mMuxer(sink, { ...frames[0], codec: 'raw' });
  for (const frame of frames) await muxer.write({ data: packFrame(frame) });
  return { frames, bytes: sink.bytes };
}

describe.skipIf(missing('chromium'))('the viewer', () => {
  let viewer;
  beforeAll(async () => void (viewer = await startViewer()));
  afterAll(() => viewer.close());

  test('its first load, sample included, is at most 150 kB gzipped', async () => {
    const bodies = new Map();
    const before = (page) =>
      page.on('response', (response) =>
        bodies.set(response.url(), response.url().split('/some/where/')[1] || 'index.html'),
      );
    await newPage(viewer, { before });
    const sizes = [...bodies.values()].map(
      (name) => gzipSync(readFileSync(`${import.meta.dirname}/../dist/${name}`)).length,
    );
    expect([...bodies.values()].join()).toMatch(/rmhd.*/);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(150_000);
  });

  test.each(['rv60.rmhd', 'rv40.rmvb', 'snow.avi', 'btic1h.avi', 'av1.ivf'])(
    'opens, plays, seeks and steps in %s, with the right pixels',
    async (name) => {
      const frames = await framesOf(sample(name));
      const page = await newPage(viewer);
      const expectFrame = async (index) => {
        await showing(page, index);
        expect(largestError(await canvasPixels(page), rgba(frames[index])), `frame ${index}`).toBeLessThanOrEqual(2);
      };
      await openFile(page, name, readFileSync(sample(name)));
      await expectFrame(0);
      await press(page, 'Loop');
      await press(page, 'Play');
      await expectFrame(49);
      const timeline = page.getByRole('slider', { name: 'Timeline' });
      await timeline.click({ position: { x: (await timeline.boundingBox()).width * (30.5 / 50), y: 20 } });
      await expectFrame(30);
      await page.keyboard.press('ArrowLeft');
      await expectFrame(29);
      for (let i = 0; i < 4; i++) await page.keyboard.press('ArrowRight');
      await expectFrame(33);
    },
  );

  test.each([
    ['webgl', { fullRange: true, chromaSiting: 'left' }],
    ['2d', {}],
  ])('paints an odd size with %s and %o', async (painter, colorSpace) => {
    const withoutWebgl = () => {
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind === 'webgl' ? null : getContext.call(this, kind, ...rest);
      };
    };
    const asIfAccelerated = () => void (WebGLRenderingContext.prototype.getExtension = () => null);
    const script = painter === '2d' ? withoutWebgl : asIfAccelerated;
    const page = await newPage(viewer, { before: (each) => each.addInitScript(script) });
    const { frames, bytes } = await smallClip(colorSpace, { width: 33, height: 17 });
    await openFile(page, 'odd.y4m', bytes);
    await showing(page, 0);
    expect(await page.locator('.picture').getAttribute('data-painter')).toBe(painter);
    expect(largestError(await canvasPixels(page), rgba(frames[0]))).toBeLessThanOrEqual(2);
  });

  test.each([
    ['AV1', 'webm'],
    ['RV60', 'rmhd'],
    ['Snow', 'avi'],
    ['BTIC1H', 'avi'],
  ])('converts to %s, and the download is what it shows', async (codec, extension) => {
    const page = await newPage(viewer);
    const { frames, bytes } = await smallClip();
    await openFile(page, 'clip.y4m', bytes);
    await showing(page, 0);
    await press(page, codec);
    await press(page, 'Convert');
    const file = await download(page, () => page.getByRole('link', { name: 'Download' }).click());
    expect(file.name).toBe(`clip-${codec.toLowerCase()}.${extension}`);
    const decoded = await framesOf(file.path);
    expect(decoded).toHaveLength(6);
    expect(psnr(convertFrame(decoded[5], { format: 'I420' }), frames[5]).overall).toBeGreaterThan(35);
    expect(largestError(await canvasPixels(page, 'After'), rgba(decoded[0]))).toBeLessThanOrEqual(2);
    expect(await page.locator('.outcome').innerText()).toMatch(/PSNR-\w+\s+\d\d\.\d\d dB/);
  });

  test('a conversion can be cancelled, and a saved frame becomes AVIF', async () => {
    const page = await newPage(viewer);
    await press(page, 'Best');
    await press(page, 'Convert');
    await press(page, 'Cancel');
    const before = await canvasPixels(page);
    const png = await download(page, () => page.keyboard.press('s'));
    await openFile(page, png.name, readFileSync(png.path));
    await showing(page, 0);
    expect(largestError(await canvasPixels(page), before)).toBeLessThanOrEqual(2);
    expect(await page.getByRole('slider', { name: 'Timeline' }).count()).toBe(0);
    expect(await page.locator('aside').innerText()).toMatch(/Picture\s+PNG[^]*640×360/);
    await press(page, 'Fast');
    const avif = await download(page, () => page.getByRole('link', { name: 'Download' }).click());
    expect(readFileSync(avif.path).toString('latin1', 4, 12)).toBe('ftypavif');
    await page.getByRole('img', { name: 'After' }).waitFor();
    expect(await page.locator('.outcome').innerText()).toMatch(/\d\d\.\d by SSIMULACRA 2/);

    await page.getByRole('slider', { name: 'Resize' }).fill('50');
    await page.getByRole('checkbox', { name: 'Lossless' }).check();
    await page.locator('.outcome:not(.stale)').filter({ hasText: '100.0 by SSIMULACRA 2' }).waitFor();
    expect(await canvasPixels(page, 'After')).toHaveLength(4 * 320 * 180);
  });

  test("a film's result goes when its settings change", async () => {
    const page = await newPage(viewer);
    await openFile(page, 'clip.y4m', (await smallClip()).bytes);
    await showing(page, 0);
    await press(page, 'Convert');
    await page.getByRole('link', { name: 'Download' }).waitFor();
    await press(page, 'Snow');
    await page.getByRole('img', { name: 'After' }).waitFor({ state: 'detached' });
    expect(await page.locator('.outcome').innerText()).toBe('');
  });

  test('Space ticks a checkbox, and does not start the film', async () => {
    const page = await newPage(viewer);
    const lossless = page.getByRole('checkbox', { name: 'Lossless' });
    await lossless.press('Space');
    expect(await lossless.isChecked()).toBe(true);
    expect(await page.getByRole('button', { name: 'Play', exact: true }).count()).toBe(1);
  });

  test('the RV40 sample is heard, and keys seek by seconds', async () => {
    const listen = () => {
      const { start } = AudioBufferSourceNode.prototype;
      AudioBufferSourceNode.prototype.start = function (...times) {
        globalThis.peak = Math.max(globalThis.peak ?? 0, ...this.buffer.getChannelData(0));
        start.apply(this, times);
      };
    };
    const page = await newPage(viewer, { before: (each) => each.addInitScript(listen) });
    await openFile(page, 'film.rmvb', readFileSync(sample('rv40.rmvb')));
    await showing(page, 0);
    await page.keyboard.press('ArrowUp');
    await showing(page, 49);
    await press(page, 'Play');
    await page.waitForFunction(() => globalThis.peak > 0.1);
    expect(await page.locator('aside').innerText()).toMatch(/Cook, 22050 Hz$/m);
  });

  test('overlays, details under the pointer, planes and bands', async () => {
    const [frame] = await framesOf(sample('snow.avi'));
    const page = await newPage(viewer);
    await openFile(page, 'snow.avi', readFileSync(sample('snow.avi')));
    await press(page, 'Cb');
    expect((await canvasPixels(page)).filter((_, i) => i % 4 === 0).equals(frame.planes[1].data)).toBe(true);
    await press(page, 'Bands');
    await expect.poll(async () => (await canvasPixels(page)).at(-2), { timeout: 60_000 }).toBe(128);
    await press(page, 'Colour');
    await press(page, 'Vectors');
    await press(page, 'Next frame');
    await showing(page, 1);
    await page.locator('.stage').hover();
    expect(await page.locator('.details').innerText()).toMatch(/Y \d+.*Cr \d+\s+\d+×\d+ .* bits/s);
    const drawn = (canvas) =>
      canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
    expect(await page.locator('.overlay').evaluate(drawn)).toBe(true);
  });

  test('markup in a name stays text, and bad files get a plain message', async () => {
    const page = await newPage(viewer);
    const name = '<img src=x onerror=alert(1)>.avi';
    await openFile(page, name, readFileSync(sample('snow.avi')).subarray(0, -9000));
    await showing(page, 0);
    await page.keyboard.press('End');
    await page.keyboard.press(' ');
    expect(await page.locator('.name').innerText()).toBe(name);
    expect(await page.getByRole('alert').innerText()).toContain('the file is cut');
    await openFile(page, '<b>notes.txt', Buffer.from('just some words'));
    expect(await page.getByRole('alert').innerText()).toMatch(/^<b>notes.txt cannot be shown: it is not a video/);
    const rv20 = readFileSync(sample('rv60.rmhd'));
    rv20.write('VIDORV20', rv20.indexOf('VIDORV60'));
    await openFile(page, 'old.rm', rv20);
    expect(await page.getByRole('alert').innerText()).toContain('its video is RV20');
  });

  test('a file from another server is not fetched', async () => {
    const page = await newPage(viewer, {
      query: `?file=${viewer.address.replace('127.0.0.1', 'localhost')}index.html`,
    });
    expect(await page.locator('.name').innerText()).toBe('balloon.rmhd');
  });

  test('at phone width nothing overflows, and every control has a name', async () => {
    const page = await newPage(viewer, { viewport: { width: 360, height: 740 } });
    const pageWidth = () => page.evaluate(() => document.documentElement.scrollWidth);
    expect(await pageWidth()).toBe(360);
    // Wider than any font.
    await page.addStyleTag({ content: '* { font-family: monospace !important; letter-spacing: 0.5em !important }' });
    await page.locator('summary').click();
    expect(await page.evaluate(() => scrollY)).toBeGreaterThan(300);
    expect((await page.locator('.stage').boundingBox()).y).toBe(0);
    expect(await pageWidth()).toBe(360);
    const controls = (await page.locator('body').ariaSnapshot()).match(/- (button|slider|combobox|link).*/g);
    expect(controls.length).toBeGreaterThan(25);
    expect(controls.filter((line) => !/"/.test(line))).toEqual([]);
  });

  test.skipIf(missing('ffmpeg')).each(['h264-opengop.mp4', 'vp9.ivf', 'h264.avi', 'rotated.mov'])(
    '%s shows its last frame, as FFmpeg does',
    async (name) => {
      const path = name === 'h264.avi' ? scratch(name) : vector(name);
      if (name === 'h264.avi') run('ffmpeg', ['-i', vector('vp9.ivf'), '-c:v', 'libx264', '-g', 20, path]);
      const page = await newPage(viewer);
      await openFile(page, name, readFileSync(path));
      await showing(page, 0);
      await page.keyboard.press('End');
      await showing(page, 49);
      await press(page, 'Y');
      const luma = (await canvasPixels(page)).filter((_, i) => i % 4 === 0);
      const frames = run('ffmpeg', [
        '-i',
        path,
        '-vsync',
        'passthrough',
        '-vf',
        'extractplanes=y',
        '-f',
        'rawvideo',
        '-',
      ]);
      expect(luma.equals(frames.subarray(-luma.length))).toBe(true);
      expect(await page.getByRole('alert').count()).toBe(0);
    },
  );

  test.skipIf(missing('ffmpeg')).each([
    ['pcm_s16le', 'webm', 'opus'],
    ['aac', 'mp4', 'aac'],
  ])('%s sound is converted too, into .%s', async (encoder, extension, codec) => {
    const path = scratch(`${encoder}.mkv`);
    const sources = ['testsrc=d=0.2:s=64x48', 'sine=d=0.2'].flatMap((each) => ['-f', 'lavfi', '-i', each]);
    run('ffmpeg', [...sources, '-c:v', 'snow', '-c:a', encoder, path]);
    const page = await newPage(viewer);
    await openFile(page, 'sound.mkv', readFileSync(path));
    await showing(page, 0);
    await press(page, 'Convert');
    const file = await download(page, () => page.getByRole('link', { name: 'Download' }).click());
    const demuxer = await openDemuxer(readFileSync(file.path));
    expect([file.name, demuxer.audio.codec]).toEqual([`sound-av1.${extension}`, codec]);
    expect(run('ffmpeg', ['-i', file.path, '-vn', '-ar', 8000, '-f', 'u8', '-']).length).toBeGreaterThan(1500);
  });

  test.skipIf(missing('ffmpeg'))('video that only the browser decodes is shown in its own matrix', async () => {
    const tags = [
      '-vf',
      'scale=out_color_matrix=bt709',
      '-colorspace',
      'bt709',
      '-color_primaries',
      'bt709',
      '-color_trc',
      'bt709',
    ];
    run('ffmpeg', [
      '-f',
      'lavfi',
      '-i',
      'color=0xc02040:s=64x48:d=0.2,format=rgb24',
      ...tags,
      '-pix_fmt',
      'yuv420p',
      scratch('vp9.webm'),
    ]);
    const page = await newPage(viewer);
    await openFile(page, 'vp9.webm', readFileSync(scratch('vp9.webm')));
    await showing(page, 0);
    expect(largestError((await canvasPixels(page)).subarray(0, 4), [0xc0, 0x20, 0x40, 255])).toBeLessThanOrEqual(3);
  });
});
