// What the command line costs: threads, memory, picture size and length.
import { resizeFrame } from '@x/core';
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { encodingClips, readFrames, writeClip, type Clip, type Material } from '../material';
import { bestOf, execute, executeWithMemory, xcodec, type Command } from '../measure';
import { figure, plain, times, type Section } from '../page';
import { largePhoto } from '../pictures';

const TINY_FILE = resolve(import.meta.dirname, '../../../../packages/snow/test/vectors/28-tiny-4x4.avi');
const CODECS = [
  { title: 'Snow', codec: 'snow', extension: 'avi' },
  { title: 'RV60', codec: 'rv60', extension: 'rmhd' },
  { title: 'BTIC1H', codec: 'btic1h', extension: 'avi' },
  { title: 'AV1', codec: 'av1', extension: 'ivf' },
];
const SIZES = [
  [352, 288],
  [1280, 720],
  [1920, 1080],
  [3840, 2160],
];

/** A clip of any size and length, played forwards and backwards so that it has no cut. */
async function derive(clip: Clip, [width, height]: number[], count: number, { scratch }: Material): Promise<Clip> {
  const source = (await readFrames(clip.path)).slice(0, count).map((frame) => resizeFrame(frame, width, height));
  const loop = [...source, ...source.slice(1, -1).reverse()];
  return writeClip(
    clip.name,
    scratch('derived.y4m'),
    Array.from({ length: count }, (_, i) => loop[i % loop.length]),
  );
}

export async function threads(section: Section, material: Material): Promise<void> {
  const { clips, scratch } = material;
  const cores = Math.min(8, availableParallelism());
  const rows: string[][] = [];
  const add = async (name: string, command: Command): Promise<void> => {
    const [one, all] = await bestOf(
      1,
      ...[1, cores].map((count) => () => execute([...command, '--threads', count]).wallSeconds),
    );
    rows.push([name, figure(one), figure(all), `**${times(one / all)}**`]);
  };
  const timed = encodingClips(material).at(-1) ?? clips[0];
  const clip = await derive(timed, [timed.width, timed.height], 60, material);
  for (const { title, codec, extension } of CODECS) {
    await add(
      `Encode ${title}, 60 frames of ${plain(clip.name)}`,
      xcodec('convert', clip.path, scratch(`out.${extension}`), '-y', '--pad', '--codec', codec),
    );
  }
  await add('Encode a 12-megapixel AVIF', xcodec('convert', largePhoto(material), scratch('out.avif'), '-y'));
  const large = await derive(clips[clips.length - 1], [1920, 1080], 20, material);
  for (const [title, name, copies, ...flags] of [
    ['RV60', 'rmhd', 20],
    ['sliced BTIC1H', 'avi', 30, '--codec', 'btic1h', '--set', 'sliceRows=17'],
  ] as const) {
    const [part, whole] = [scratch(`part.${name}`), scratch(`whole.${name}`)];
    execute(xcodec('convert', large.path, part, '-y', '--quality', 75, ...flags));
    execute(xcodec('join', ...Array<string>(copies).fill(part), '-y', '-o', whole));
    await add(`Decode ${title}, ${20 * copies} frames of 1080p`, xcodec('check', whole));
  }
  section.text(
    'Wall-clock seconds of the whole command at its default preset. The output is the same for any number of threads.',
  );
  section.table(['Job', '1 thread', `${cores} threads`, 'Gain'], rows);
}

export async function scaling(section: Section, material: Material): Promise<void> {
  const { clips, scratch } = material;
  const cells = new Map<string, string[]>();
  const add = (name: string, command: Command, frames: number): void => {
    const { seconds, megabytes } = executeWithMemory([...command, '--threads', 1]);
    cells.set(name, [...(cells.get(name) ?? []), `${figure(frames / seconds)} fps, ${megabytes.toFixed(0)} MB`]);
  };
  const runs = [...SIZES.map((size) => ({ size, count: 10 })), { size: SIZES[2], count: 100 }];
  for (const { size, count } of runs) {
    const { path } = await derive(clips[clips.length - 1], size, count, material);
    for (const { title, codec, extension } of CODECS) {
      const coded = scratch(`out.${extension}`);
      add(`Encode ${title}`, xcodec('convert', path, coded, '-y', '--codec', codec), count);
      if (codec !== 'av1') add(`Decode ${title}`, xcodec('check', coded), count);
    }
    rmSync(path);
  }
  section.text(`Frames per CPU second and peak resident memory of the whole command, on one thread at its default preset, start-up
    included. The clip is ${plain(clips[clips.length - 1].name)}, scaled. The last column is ten times as long as the others.`);
  section.table(
    ['Job', ...runs.map(({ size, count }) => `${size.join('x')}, ${count} frames`)],
    [...cells].map(([name, row]) => [name, ...row]),
  );

  const avif = executeWithMemory(xcodec('convert', largePhoto(material), scratch('out.avif'), '-y', '--threads', 1));
  const commands = [xcodec('convert', TINY_FILE, scratch('tiny.y4m'), '-y'), [process.execPath, '-e', '']];
  const [ours, bare] = await bestOf(15, ...commands.map((command) => () => 1000 * execute(command).wallSeconds));
  section.text(`A 12-megapixel PNG becomes AVIF in ${figure(avif.seconds)} CPU seconds and ${avif.megabytes.toFixed(0)} MB, reading the PNG included.
    Converting a tiny Snow file takes ${ours.toFixed(0)} ms, which is ${(ours - bare).toFixed(0)} ms more than Node takes to start.`);
}
