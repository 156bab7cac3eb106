// The size at which browsers show our files, and that they find the sound and can seek.
import { missing, scratchFolder } from '@x/testkit';
import { launchChromium } from '@x/testkit/browser';
import { launchFirefox } from '@x/testkit/firefox';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { MemorySink, Mp4Muxer, WebmMuxer } from '../src';
import { ffmpeg, PICTURE, tone } from './ffmpeg';
import { demux } from './files';

const scratch = scratchFolder(afterAll);
const WIDE = { pixelAspect: { numerator: 3, denominator: 2 } };
const CASES = [
  ['plain.mp4', Mp4Muxer, {}, '64x48'],
  ['plain.webm', WebmMuxer, {}, '64x48'],
  ['wide.mp4', Mp4Muxer, WIDE, '96x48'],
  ['wide.webm', WebmMuxer, WIDE, '96x48'],
  ['turned.mp4', Mp4Muxer, { rotation: 90 }, '48x64'],
  ['aac.mp4', Mp4Muxer, {}, '64x48', 'aac'],
  ['pcm.mp4', Mp4Muxer, {}, '64x48', 'pcm_s16le'],
];
const PAGE = `<script type="module">
  const results = {};
  for (const name of ${JSON.stringify(CASES.map(([name]) => name))}) {
    const video = document.createElement('video');
    const next = (event) => new Promise((resolve, reject) => Object.assign(video, { ['on' + event]: resolve, onerror: reject }));
    try {
      const bytes = await (await fetch(name)).arrayBuffer();
      Object.assign(video, { preload: 'auto', src: URL.createObjectURL(new Blob([bytes])) });
      await next('loadeddata');
      video.currentTime = 1.5;
      await next('seeked');
      const sound = await new OfflineAudioContext(2, 1, 48000).decodeAudioData(bytes);
      results[name] = [video.videoWidth + 'x' + video.videoHeight, video.currentTime, video.duration.toFixed(1), sound.duration.toFixed(1)];
    } catch (error) {
      results[name] = video.error?.message ?? String(error);
    }
  }
  await fetch('results', { method: 'POST', body: JSON.stringify(results) });
</script>`;

async function writeFiles() {
  ffmpeg(
    PICTURE,
    tone(),
    '-c:v',
    'libaom-av1',
    '-cpu-used',
    8,
    '-usage',
    'realtime',
    '-g',
    20,
    '-c:a',
    'libopus',
    scratch('source.mp4'),
  );
  const { video, packets, ...opus } = await demux(readFileSync(scratch('source.mp4')));
  const files = new Map([['/', PAGE]]);
  for (const [name, Muxer, fields, , encoder] of CASES) {
    if (encoder) ffmpeg(tone(), '-c:a', encoder, scratch('sound.mov'));
    const { audio, sound } = encoder ? await demux(readFileSync(scratch('sound.mov'))) : opus;
    const sink = new MemorySink();
    const muxer = new Muxer(sink, { ...video, ...fields }, audio);
    for (const packet of packets) await muxer.write(packet);
    for (const packet of sound) await muxer.writeAudio(packet);
    await muxer.finish();
    files.set(`/${name}`, sink.bytes);
  }
  return files;
}

async function chromium(port) {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  await (await browser.newPage()).goto(`http://127.0.0.1:${port}/`);
}

function firefox(port) {
  onTestFinished(launchFirefox(`http://127.0.0.1:${port}/`));
}

describe.each([
  ['chromium', chromium],
  ['firefox-esr', firefox],
])('%s', (name, open) => {
  test.skipIf(missing('ffmpeg', name))('shows the display size, seeks, and decodes the sound', async () => {
    const files = await writeFiles();
    const server = createServer(async (request, response) => {
      if (request.url === '/results') server.emit('results', JSON.parse(await text(request)));
      response.writeHead(
        files.has(request.url) ? 200 : 404,
        request.url === '/' ? { 'Content-Type': 'text/html' } : {},
      );
      response.end(files.get(request.url));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    const [[results]] = await Promise.all([once(server, 'results'), open(server.address().port)]);
    // Firefox has no PCM in MP4, and AAC only through the system's libraries.
    const cases = CASES.filter(([, , , , encoder]) => name === 'chromium' || !encoder);
    expect(results).toMatchObject(
      Object.fromEntries(cases.map(([file, , , size]) => [file, [size, 1.5, '2.0', '2.0']])),
    );
  });
});
