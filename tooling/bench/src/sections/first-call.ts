// Most programs encode one picture, so they pay for loading and compiling as much as for encoding.
import { findChromium } from '@x/testkit';
import { launchChromium } from '@x/testkit/browser';
import { buildSync } from 'esbuild';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import sharp from 'sharp';
import type { Material } from '../material';
import { execute, median, type Command } from '../measure';
import { times, type Section } from '../page';

const [WIDTH, HEIGHT] = [600, 400];
const ROUNDS = 5;
/** The last of so many calls counts as warm. */
const CALLS = 4;

/** Each of these defines `encode` for the pixels in `data`. */
const ours = (entry: string): string => `
  const { encodeAvif } = await import(${JSON.stringify(entry)});
  const encode = () => encodeAvif({ data, width: ${WIDTH}, height: ${HEIGHT} });`;
const SHARP = `
  const { default: sharp } = await import(${JSON.stringify(import.meta.resolve('sharp'))});
  sharp.concurrency(1);
  const encode = () => sharp(data, { raw: { width: ${WIDTH}, height: ${HEIGHT}, channels: 4 } }).removeAlpha().avif().toBuffer();`;

/** Leaves the milliseconds of each call in `spans`. The first includes the import. */
const timed = (define: string, calls: number): string => `
  const spans = [];
  let start = performance.now();
  ${define}
  while (spans.length < ${calls}) {
    await encode();
    spans.push(performance.now() - start);
    start = performance.now();
  }`;

function inNode(define: string, pixels: string, calls: number): Command {
  const read = `const data = (await import('node:fs')).readFileSync(process.argv[1]);`;
  const code = `${read} ${timed(define, calls)} console.error(JSON.stringify(spans));`;
  return [process.execPath, '--input-type=module', '-e', code, pixels];
}

/** Each round has a browser of its own, which has compiled nothing yet. */
async function inChromium(pixels: string): Promise<number[]> {
  const contents = `globalThis.measure = async (data) => { ${timed(ours('@x/av1-min/avif'), CALLS)} return spans; };`;
  const stdin = { contents, resolveDir: resolve(import.meta.dirname, '..') };
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.evaluate(buildSync({ stdin, bundle: true, write: false }).outputFiles[0].text);
    const data = `Uint8Array.from(atob('${readFileSync(pixels, 'base64')}'), (character) => character.charCodeAt(0))`;
    return await page.evaluate<number[]>(`measure(${data})`);
  } finally {
    await browser.close();
  }
}

export async function firstCall(section: Section, { photos, scratch }: Material): Promise<void> {
  if (photos.length === 0) return section.lacks('a PNG photograph');
  const pixels = scratch('first.rgba');
  writeFileSync(pixels, await sharp(photos[0]).resize(WIDTH, HEIGHT).ensureAlpha().raw().toBuffer());
  const rounds = new Map<string, number[][]>();
  const add = (name: string, values: number[]): void => void rounds.set(name, [...(rounds.get(name) ?? []), values]);
  const programs = { 'xcodec in Node': ours(import.meta.resolve('@x/av1-min/avif')), 'sharp in Node': SHARP };
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, define] of Object.entries(programs)) {
      const spans = JSON.parse(execute(inNode(define, pixels, CALLS)).stderr) as number[];
      const { seconds, wallSeconds } = execute(inNode(define, pixels, 1));
      add(name, [spans[0], spans[CALLS - 1], 1000 * wallSeconds, 1000 * seconds]);
    }
    const spans = findChromium() && (await inChromium(pixels));
    if (spans) add('xcodec in Chromium', [spans[0], spans[CALLS - 1]]);
    else section.lacks('Chromium');
  }
  const medians = [...rounds.values()].map((all) => all[0].map((_, column) => median(all.map((each) => each[column]))));
  const rows = [...rounds.keys()].map((name, i) => [
    name,
    ...[0, 1, 2, 3].map((column) => medians[i][column]?.toFixed(0) ?? ''),
  ]);
  rows.splice(2, 0, [
    'Speed against sharp',
    ...medians[0].map((own, column) => `**${times(medians[1][column] / own)}**`),
  ]);
  section.text(`Milliseconds for a photograph of ${WIDTH}x${HEIGHT} at each encoder's defaults, on one thread; medians of ${ROUNDS} rounds.
    The first call includes the import. A whole process starts Node, encodes once and ends.`);
  section.table(['Encoder', 'First call', 'Warm call', 'Whole process', 'Its CPU time'], rows);
}
