import { availableParallelism } from 'node:os';
import { CODECS } from '../codecs';
import { deriveClip, encodingClips, type Material } from '../material';
import { execute, executeTogether, inTurn, median, ratios, xcodec, type Command } from '../measure';
import { figure, plain, times, type Section } from '../page';
import { largePhoto } from '../pictures';

const CORES = Math.min(8, availableParallelism());
const ROUNDS = 3;
const PART_FRAMES = 20;
const DECODED_FRAMES = 600;
const SLICED = ['--codec', 'btic1h', '--set', 'sliceRows=17'];
const STREAMS = [
  { title: 'RV60', extension: 'rmhd', flags: [] },
  { title: 'sliced BTIC1H (`fast`)', extension: 'avi', flags: [...SLICED, '--preset', 'fast'] },
  { title: 'sliced BTIC1H (`balanced`)', extension: 'avi', flags: SLICED },
];

/** `job` gives the command for each of several runs that may be at work together. */
async function row(name: string, job: (run: number) => Command): Promise<string[]> {
  const withThreads = (count: number, run = 0): Command => [...job(run), '--threads', count];
  const [one, all, apart] = await inTurn(
    ROUNDS,
    () => execute(withThreads(1)).wallSeconds,
    () => execute(withThreads(CORES)).wallSeconds,
    () => executeTogether(Array.from({ length: CORES }, (_, run) => withThreads(1, run))),
  );
  const gains = ratios(one, all);
  const range = `${times(Math.min(...gains))} to ${times(Math.max(...gains))}`;
  const ceiling = times(CORES * median(ratios(one, apart)));
  return [name, figure(median(one)), figure(median(all)), `**${times(median(gains))}**`, range, ceiling];
}

export async function threads(section: Section, material: Material): Promise<void> {
  const { clips, scratch } = material;
  const rows: string[][] = [];
  const convert =
    (input: string, extension: string, ...flags: Command) =>
    (run: number): Command =>
      xcodec('convert', input, scratch(`out${run}.${extension}`), '-y', ...flags);

  const timed = encodingClips(material).at(-1) ?? clips[0];
  const { path } = await deriveClip(timed, [timed.width, timed.height], 120, material);
  for (const { title, codec, extension } of CODECS) {
    for (const frames of [30, 120]) {
      const job = convert(path, extension, '--pad', '--codec', codec, '--frames', frames);
      rows.push(await row(`Encode ${title}, ${frames} frames of ${plain(timed.name)}`, job));
    }
  }
  rows.push(await row('Encode a 12-megapixel PNG as AVIF', convert(largePhoto(material), 'avif')));

  const large = await deriveClip(clips[clips.length - 1], [1920, 1080], PART_FRAMES, material);
  for (const { title, extension, flags } of STREAMS) {
    const [part, whole] = [scratch(`part.${extension}`), scratch(`whole.${extension}`)];
    execute(xcodec('convert', large.path, part, '-y', '--quality', 75, ...flags));
    execute(xcodec('join', ...Array<string>(DECODED_FRAMES / PART_FRAMES).fill(part), '-y', '-o', whole));
    rows.push(await row(`Decode ${title}, ${DECODED_FRAMES} frames of 1080p`, () => xcodec('check', whole)));
  }
  section.text(`Wall-clock seconds of the whole command. Each column is the median of ${ROUNDS} rounds, and a gain compares runs that follow
    each other, since a shared machine's speed drifts. Encoders have their default preset, and the same output for any number of
    threads. The last column is what the machine itself gains by running ${CORES} one-thread jobs side by side.
    Short jobs gain less: start-up is serial, and V8 compiles on a spare core for one thread, but anew for each of several.`);
  section.table(['Job', '1 thread', `${CORES} threads`, 'Gain', 'Range', 'Separate jobs'], rows);
}
