// The same library calls in Node, in Chromium and on the plain path.
import { findChromium } from '@x/testkit';
import { launchChromium } from '@x/testkit/browser';
import { buildSync } from 'esbuild';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { CODECS } from '../codecs';
import { deriveClip, readFrames, type Material } from '../material';
import { figure, plain, type Section } from '../page';
import { timeAll, type Seconds } from '../workloads';

const FRAMES = 30;
const ROUNDS = 3;
const PAGE_SCRIPT = `
  import { decodeFrames, openDemuxer } from '@x/containers';
  import { timeAll } from './workloads';
  globalThis.measure = async (base64) => {
    const file = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    return timeAll(await Array.fromAsync(decodeFrames(await openDemuxer(file))), ${ROUNDS});
  };`;

async function inChromium(path: string): Promise<Seconds[]> {
  const stdin = { contents: PAGE_SCRIPT, resolveDir: resolve(import.meta.dirname, '..') };
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.evaluate(buildSync({ stdin, bundle: true, write: false }).outputFiles[0].text);
    return await page.evaluate<Seconds[]>(`measure('${readFileSync(path, 'base64')}')`);
  } finally {
    await browser.close();
  }
}

export async function engines(section: Section, material: Material): Promise<void> {
  const { name, path } = await deriveClip(material.clips[0], [352, 288], FRAMES, material);
  const frames = await readFrames(path);
  const columns = new Map([['Node', timeAll(frames, ROUNDS)]]);
  if (findChromium()) columns.set('Chromium', await inChromium(path));
  else section.lacks('Chromium');
  columns.set('Node, plain TypeScript', timeAll(frames, 1, { simd: false }));
  const rows = CODECS.flatMap(({ title, Decoder }, i) => {
    const row = (job: keyof Seconds): string[] => [
      `${title} ${job}`,
      ...[...columns.values()].map((seconds) => figure(FRAMES / (seconds[i][job] ?? NaN))),
    ];
    return Decoder ? [row('encoding'), row('decoding')] : [row('encoding')];
  });
  section.text(`Frames per wall-clock second through the library, on one thread: ${FRAMES} frames of ${plain(name)} at 352x288 with the default
    options, best of ${ROUNDS} runs, and one run of the plain path.`);
  section.table(['Job', ...columns.keys()], rows);
}
