import { findProgram } from '@x/testkit';
import { mkdirSync, readdirSync } from 'node:fs';
import type { Material } from '../material';
import { execute, executeTogether, executeWithMemory, ffmpeg, inTurn, median, xcodec, type Command } from '../measure';
import { figure, times, type Section } from '../page';
import { largePhoto } from '../pictures';

const COUNT = 100;
/** Each file is another window on the large photograph. */
const WINDOWS = `loop=${COUNT}:1,crop=1200:840:mod(n*271\\,2800):mod(n*197\\,2160)`;

export async function batch(section: Section, material: Material): Promise<void> {
  if (!findProgram('ffmpeg'))
    return section.text('Not measured: the JPEG files are made by FFmpeg, which is not installed.');
  const { scratch } = material;
  const large = largePhoto(material);
  mkdirSync(scratch('batch'));
  execute(ffmpeg('-i', large, '-vf', WINDOWS, '-frames:v', COUNT, '-q:v', 2, scratch('batch/%03d.jpg')));
  execute(ffmpeg('-i', large, '-q:v', 2, scratch('large.jpg')));
  const files = readdirSync(scratch('batch')).map((name) => scratch(`batch/${name}`));
  const job = (inputs: string[], threads: number): Command =>
    xcodec('convert', ...inputs, '--out-dir', scratch('web'), '--as', 'avif', '-y', '--threads', threads);

  const [one, two, apart] = await inTurn(
    section.rounds.count,
    () => execute(job(files, 1)).wallSeconds,
    () => execute(job(files, 2)).wallSeconds,
    () => executeTogether([job(files.slice(0, COUNT / 2), 1), job(files.slice(COUNT / 2), 1)]),
  );
  section.text(`${COUNT} JPEG photographs of one megapixel become AVIF with \`--out-dir\` and the default options. Times are
    wall-clock seconds, ${section.rounds.words}. The last column is what two separate commands gain, each with half the files.`);
  section.table(
    ['1 thread', '2 threads', 'Gain', 'Separate jobs'],
    [
      [
        figure(median(one)),
        figure(median(two)),
        `**${times(median(one) / median(two))}**`,
        times(median(one) / median(apart)),
      ],
    ],
  );

  const peak = (command: Command): string => executeWithMemory(command).megabytes.toFixed(0);
  const single = xcodec('convert', scratch('large.jpg'), scratch('large.avif'), '-y', '--threads', 2);
  section.text(`On two threads, memory peaks at ${peak(job(files.slice(0, COUNT / 4), 2))} MB for ${COUNT / 4} files and at
    ${peak(job(files, 2))} MB for ${COUNT}. One JPEG of 12 megapixels takes ${peak(single)} MB.`);
}
