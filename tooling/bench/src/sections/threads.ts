import { availableParallelism } from 'node:os';
import { CODECS } from '../codecs';
import { deriveClip, encodingClips, type Material } from '../material';
import {
  execute,
  executeTogether,
  executeWithMemory,
  inTurn,
  mainThreadShare,
  median,
  ratios,
  xcodec,
  type Command,
} from '../measure';
import { figure, plain, times, type Section } from '../page';
import { largePhoto } from '../pictures';

const CORES = Math.min(8, availableParallelism());
const KEY_INTERVAL = 30;
const SEGMENTED: [preset: string, frames: number][] = [
  ['fast', 4 * KEY_INTERVAL],
  ['fast', 8 * KEY_INTERVAL],
  ['balanced', 8 * KEY_INTERVAL],
];
const PART_FRAMES = 20;
const DECODED_FRAMES = 600;
const SLICED = ['--codec', 'btic1h', '--set', 'sliceRows=17'];
const STREAMS = [
  { title: 'RV60', extension: 'rmhd', flags: [] },
  { title: 'sliced BTIC1H (`fast`)', extension: 'avi', flags: [...SLICED, '--preset', 'fast'] },
  { title: 'sliced BTIC1H (`balanced`)', extension: 'avi', flags: SLICED },
];

/** `job` gives the command for each of several runs that may be at work together. */
async function row(section: Section, name: string, job: (run: number) => Command): Promise<string[]> {
  const withThreads = (count: number, run = 0): Command => [...job(run), '--threads', count];
  const [one, all, apart] = await inTurn(
    section.rounds.count,
    () => execute(withThreads(1)).wallSeconds,
    () => execute(withThreads(CORES)).wallSeconds,
    () => executeTogether(Array.from({ length: CORES }, (_, run) => withThreads(1, run))),
  );
  const gains = ratios(one, all);
  const range = `${times(Math.min(...gains))} to ${times(Math.max(...gains))}`;
  const ceiling = times(CORES * median(ratios(one, apart)));
  return [name, figure(median(one)), figure(median(all)), `**${times(median(gains))}**`, range, ceiling];
}

/** What the calling thread's share of a job in segments predicts by Amdahl's law, and what a worker costs. */
function outlook(title: string, job: Command): string[] {
  const share = mainThreadShare([...job, '--threads', 2]);
  const [two, four] = [2, 4].map((count) => executeWithMemory([...job, '--threads', count]).megabytes);
  const gains = [8, 32].map((cores) => times(1 / (share + (1 - share) / cores)));
  return [title, `${(100 * share).toFixed(1)}%`, ...gains, `${((four - two) / 2).toFixed(0)} MB`];
}

export async function threads(section: Section, material: Material): Promise<void> {
  const { clips, scratch } = material;
  const rows: string[][] = [];
  const convert =
    (input: string, extension: string, ...flags: Command) =>
    (run: number): Command =>
      xcodec('convert', input, scratch(`out${run}.${extension}`), '-y', ...flags);

  const timed = encodingClips(material).at(-1) ?? clips[0];
  const { path } = await deriveClip(timed, [timed.width, timed.height], 8 * KEY_INTERVAL, material);
  const serial: string[][] = [];
  for (const { title, codec, extension } of CODECS) {
    const job = (...flags: Command): ((run: number) => Command) =>
      convert(path, extension, '--pad', '--codec', codec, ...flags);
    const segments = (preset: string, frames: number): ReturnType<typeof job> =>
      job('--preset', preset, '--frames', frames, '--keyint', KEY_INTERVAL);
    rows.push(await row(section, `Encode ${title}, 30 frames, \`balanced\`, shared`, job('--frames', 30)));
    for (const [preset, frames] of SEGMENTED)
      if (preset === 'fast' || section.affords('`balanced` in segments'))
        rows.push(
          await row(section, `Encode ${title}, ${frames} frames, \`${preset}\`, in segments`, segments(preset, frames)),
        );
    serial.push(outlook(title, segments('fast', 8 * KEY_INTERVAL)(0)));
  }
  rows.push(await row(section, 'Encode a 12-megapixel PNG as AVIF', convert(largePhoto(material), 'avif')));

  const large = await deriveClip(clips[clips.length - 1], [1920, 1080], PART_FRAMES, material);
  for (const { title, extension, flags } of STREAMS) {
    const [part, whole] = [scratch(`part.${extension}`), scratch(`whole.${extension}`)];
    execute(xcodec('convert', large.path, part, '-y', '--quality', 75, ...flags));
    execute(xcodec('join', ...Array<string>(DECODED_FRAMES / PART_FRAMES).fill(part), '-y', '-o', whole));
    rows.push(await row(section, `Decode ${title}, ${DECODED_FRAMES} frames of 1080p`, () => xcodec('check', whole)));
  }
  section.text(`Wall-clock seconds of the whole command. Each column is ${section.rounds.words}, and a gain compares runs that follow
    each other, since a shared machine's speed drifts. The clip is ${plain(timed.name)}. A short one is shared out within its frames; segments here have a key interval of ${KEY_INTERVAL}.
    The output is the same for any number of threads. The last column is what the machine itself gains by running ${CORES} one-thread jobs side by side.
    Short jobs gain less: start-up is serial, and V8 compiles on a spare core for one thread, but anew for each of several.`);
  section.table(['Job', '1 thread', `${CORES} threads`, 'Gain', 'Range', 'Separate jobs'], rows);
  section.text(`The serial share is the calling thread's part of the CPU time of the longer \`fast\` job, start-up included, so it is
    smaller for a longer or slower one. The gains are what Amdahl's law predicts from it, for input with several segments a core;
    they are not measured. Without \`--threads\`, at most 8 workers start. Memory is the growth of the peak from two workers to four.`);
  section.table(['Encoder', 'Serial share', '8 cores', '32 cores', 'Memory a worker'], serial);
}
