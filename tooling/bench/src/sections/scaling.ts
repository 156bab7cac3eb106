import { rmSync } from 'node:fs';
import { CODECS } from '../codecs';
import { deriveClip, type Material } from '../material';
import { executeWithMemory, xcodec, type Command } from '../measure';
import { figure, plain, type Section } from '../page';
import { largePhoto } from '../pictures';

const SIZES = [
  [352, 288],
  [1280, 720],
  [1920, 1080],
  [3840, 2160],
];

export async function scaling(section: Section, material: Material): Promise<void> {
  const { clips, scratch } = material;
  const cells = new Map<string, string[]>();
  const add = (name: string, command: Command, frames: number): void => {
    const { seconds, megabytes } = executeWithMemory([...command, '--threads', 1]);
    cells.set(name, [...(cells.get(name) ?? []), `${figure(frames / seconds)} fps, ${megabytes.toFixed(0)} MB`]);
  };
  const runs = [...SIZES.map((size) => ({ size, count: 10 })), { size: SIZES[2], count: 100 }];
  for (const { size, count } of runs) {
    const { path } = await deriveClip(clips[clips.length - 1], size, count, material);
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
  section.text(
    `A 12-megapixel PNG becomes AVIF in ${figure(avif.seconds)} CPU seconds and ${avif.megabytes.toFixed(0)} MB, reading the PNG included.`,
  );
}
