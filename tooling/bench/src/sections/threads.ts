import { availableParallelism } from 'node:os';
import { CODECS, type Codec } from '../codecs';
import { deriveClip, encodingClips, type Material } from '../material';
import { execute, executeTogether, executeWithMemory, mainThreadShare, median, xcodec, type Command } from '../measure';
import { figure, plain, times, type Section } from '../page';
import { largePhoto } from '../pictures';

const CORES = Math.min(8, availableParallelism());
const KEY_INTERVAL = 30;
const LONG = 8 * KEY_INTERVAL;
/** Eight of the default key intervals. Under a bit rate, segments are no shorter than one of those. */
const STEERED_FRAMES = 8 * 240;
/** A command that takes longer than this many seconds is steady enough to be timed once with `--quick`. */
const STEADY = 8;
const ROUNDS = 3;
const PART_FRAMES = 20;
const DECODED_FRAMES = 600;
const SLICED = ['--codec', 'btic1h', '--set', 'sliceRows=17'];
const STREAMS = [
  { title: 'RV60', extension: 'rmhd', flags: [] },
  { title: 'sliced BTIC1H (`fast`)', extension: 'avi', flags: [...SLICED, '--preset', 'fast'] },
  { title: 'sliced BTIC1H (`balanced`)', extension: 'avi', flags: SLICED },
];

/** `job` gives the command for each of several runs that may be at work together, as they are with `alsoApart`. */
async function row(
  section: Section,
  name: string,
  job: (run: number) => Command,
  alsoApart = false,
): Promise<string[]> {
  const withThreads = (count: number, run = 0): Command => [...job(run), '--threads', count];
  const [one, all, apart]: number[][] = [[], [], []];
  while (one.length < (one[0] > STEADY ? section.rounds.count : ROUNDS)) {
    one.push(execute(withThreads(1)).wallSeconds);
    all.push(execute(withThreads(CORES)).wallSeconds);
    if (alsoApart) apart.push(await executeTogether(Array.from({ length: CORES }, (_, run) => withThreads(1, run))));
  }
  const gain = `**${times(median(one) / median(all))}**`;
  const ceiling = alsoApart ? times((CORES * median(one)) / median(apart)) : '';
  return [name, figure(median(one)), figure(median(all)), gain, ceiling, String(one.length)];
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
  const encode = (
    path: string,
    { codec, extension }: Codec,
    preset: string,
    ...flags: Command
  ): ReturnType<typeof convert> => convert(path, extension, '--pad', '--codec', codec, '--preset', preset, ...flags);
  const inSegments = ['--keyint', KEY_INTERVAL];
  const full = await deriveClip(timed, [timed.width, timed.height], LONG, material);
  const serial: string[][] = [];
  for (const codec of CODECS) {
    const [short, long] = [LONG / 2, LONG].map((frames) =>
      encode(full.path, codec, 'fast', '--frames', frames, ...inSegments),
    );
    const shared = encode(full.path, codec, 'balanced', '--frames', 15);
    rows.push(await row(section, `${codec.title} \`balanced\`, 15 frames`, shared));
    rows.push(await row(section, `${codec.title} \`fast\`, ${LONG / 2} frames`, short, true));
    rows.push(await row(section, `${codec.title} \`fast\`, ${LONG} frames`, long));
    serial.push(outlook(codec.title, short(0)));
  }
  const half = await deriveClip(timed, [timed.width >> 1, timed.height >> 1], LONG, material);
  for (const codec of CODECS) {
    for (const preset of ['balanced', 'best']) {
      const name = `${codec.title} \`${preset}\`, ${LONG} frames of half the size`;
      rows.push(await row(section, name, encode(half.path, codec, preset, ...inSegments)));
    }
  }
  const small = await deriveClip(timed, [timed.width >> 2, timed.height >> 2], STEERED_FRAMES, material);
  const steered = convert(small.path, 'ivf', '--preset', 'fast', '--bitrate', '200k');
  rows.push(
    await row(section, `AV1 \`fast\` at a bit rate, ${STEERED_FRAMES} frames of a quarter of the size`, steered),
  );
  rows.push(await row(section, 'AVIF, a PNG of 12 megapixels', convert(largePhoto(material), 'avif')));

  const large = await deriveClip(clips[clips.length - 1], [1920, 1080], PART_FRAMES, material);
  for (const { title, extension, flags } of STREAMS) {
    const [part, whole] = [scratch(`part.${extension}`), scratch(`whole.${extension}`)];
    execute(xcodec('convert', large.path, part, '-y', '--quality', 75, ...flags));
    execute(xcodec('join', ...Array<string>(DECODED_FRAMES / PART_FRAMES).fill(part), '-y', '-o', whole));
    rows.push(await row(section, `Decode ${title}, ${DECODED_FRAMES} frames of 1080p`, () => xcodec('check', whole)));
  }
  section.text(`Wall-clock seconds of the whole command, as medians. The clip is ${plain(timed.name)}. The shortest jobs are shared out within
    their frames, unless they take only about a second and so get no workers. The other video is encoded in segments, with a key interval of ${KEY_INTERVAL}, or 240 at a bit rate. The output is the same for any number of
    threads. "Separate jobs" is what the machine itself gains by running ${CORES} one-thread jobs side by side.
    Short jobs gain less: start-up is serial, and with one thread V8 compiles on the spare core.`);
  section.table(['Job', '1 thread', `${CORES} threads`, 'Gain', 'Separate jobs', 'Rounds'], rows);
  section.text(`The serial share is the calling thread's part of the CPU time of the shorter \`fast\` job, start-up included, so it is
    smaller for a longer or slower one. The gains are what Amdahl's law predicts from it, for input with several segments a core;
    they are not measured. Without \`--threads\`, at most 8 workers start. Memory is the growth of the peak from two workers to four.`);
  section.table(['Encoder', 'Serial share', '8 cores', '32 cores', 'Memory a worker'], serial);
}
