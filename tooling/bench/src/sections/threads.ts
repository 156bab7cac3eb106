import { availableParallelism } from 'node:os';
import { CODECS } from '../codecs';
import { deriveClip, encodingClips, type Material } from '../material';
import { bestOf, execute, xcodec, type Command } from '../measure';
import { figure, plain, times, type Section } from '../page';
import { largePhoto } from '../pictures';

const ROUNDS = 2;
const PART_FRAMES = 20;

export async function threads(section: Section, material: Material): Promise<void> {
  const { clips, scratch } = material;
  const cores = Math.min(8, availableParallelism());
  const rows: string[][] = [];
  const add = async (name: string, command: Command): Promise<void> => {
    const measures = [1, cores].map((count) => () => execute([...command, '--threads', count]).wallSeconds);
    const [one, all] = await bestOf(ROUNDS, ...measures);
    rows.push([name, figure(one), figure(all), `**${times(one / all)}**`]);
  };
  const timed = encodingClips(material).at(-1) ?? clips[0];
  const { path } = await deriveClip(timed, [timed.width, timed.height], 120, material);
  for (const { title, codec, extension } of CODECS) {
    for (const frames of [30, 120]) {
      await add(
        `Encode ${title}, ${frames} frames of ${plain(timed.name)}`,
        xcodec('convert', path, scratch(`out.${extension}`), '-y', '--pad', '--codec', codec, '--frames', frames),
      );
    }
  }
  await add('Encode a 12-megapixel PNG as AVIF', xcodec('convert', largePhoto(material), scratch('out.avif'), '-y'));
  const large = await deriveClip(clips[clips.length - 1], [1920, 1080], PART_FRAMES, material);
  for (const [title, name, ...flags] of [
    ['RV60', 'rmhd'],
    ['sliced BTIC1H', 'avi', '--codec', 'btic1h', '--set', 'sliceRows=17'],
  ]) {
    const [part, whole] = [scratch(`part.${name}`), scratch(`whole.${name}`)];
    execute(xcodec('convert', large.path, part, '-y', '--quality', 75, ...flags));
    for (const frames of [200, 800]) {
      execute(xcodec('join', ...Array<string>(frames / PART_FRAMES).fill(part), '-y', '-o', whole));
      await add(`Decode ${title}, ${frames} frames of 1080p`, xcodec('check', whole));
    }
  }
  section.text(`Wall-clock seconds of the whole command at its default preset, best of ${ROUNDS}. The output is the same for any
    number of threads. Even with one thread, V8 compiles on a second core, so short jobs gain less.`);
  section.table(['Job', '1 thread', `${cores} threads`, 'Gain'], rows);
}
