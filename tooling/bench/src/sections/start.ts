import { resolve } from 'node:path';
import type { Material } from '../material';
import { bestOf, execute, xcodec } from '../measure';
import type { Section } from '../page';

const ROUNDS = 15;
const inRepository = (path: string): string => resolve(import.meta.dirname, '../../../..', path);

/** A program that reads a file, and then times importing a decoder and getting the first frame from it. */
function firstFrameProgram(entry: string, decoder: string, path: string): string {
  return `
    import { readFileSync } from 'node:fs';
    import { openDemuxer } from ${JSON.stringify(import.meta.resolve('@x/containers'))};
    const demuxer = await openDemuxer(readFileSync(${JSON.stringify(path)}));
    const { value: packet } = await demuxer.packets().next();
    const start = performance.now();
    const decoder = new (await import(${JSON.stringify(import.meta.resolve(entry))})).${decoder}(demuxer.video);
    if ([...decoder.decode(packet), ...decoder.flush()].length === 1) console.error(performance.now() - start);`;
}

export async function start(section: Section, { scratch }: Material): Promise<void> {
  const tiny = inRepository('packages/snow/test/vectors/28-tiny-4x4.avi');
  const outputs = ['y4m', 'png', 'avi', 'rmhd', 'ivf', 'webm'];
  const commands = [
    [process.execPath, '-e', ''],
    ...outputs.map((extension) => xcodec('convert', tiny, scratch(`tiny.${extension}`), '-y')),
  ];
  const [bare, ...ours] = await bestOf(ROUNDS, ...commands.map((each) => () => 1000 * execute(each).wallSeconds));
  section.text(`Wall-clock milliseconds, best of ${ROUNDS}. Converting a Snow file of eight 4x4 frames takes this much longer than
    bare Node takes to start (${bare.toFixed(0)} ms):`);
  section.table(
    ['To', ...outputs.map((extension) => `.${extension}`)],
    [['ms', ...ours.map((each) => (each - bare).toFixed(0))]],
  );

  const programs = [
    firstFrameProgram('@x/snow/decoder', 'SnowDecoder', inRepository('apps/viewer/samples/snow.avi')),
    firstFrameProgram('@x/rv60/decoder', 'Rv60Decoder', inRepository('apps/viewer/samples/rv60.rmhd')),
    firstFrameProgram('@x/btic1h/decoder', 'Btic1hDecoder', inRepository('apps/viewer/samples/btic1h.avi')),
  ];
  const waits = await bestOf(
    ROUNDS,
    ...programs.map((code) => () => parseFloat(execute([process.execPath, '--input-type=module', '-e', code]).stderr)),
  );
  section.text(
    "From importing a decoder to the first frame of the viewer's sample, in a new process that has loaded `@x/core`:",
  );
  section.table(['Decoder', 'Snow', 'RV60', 'BTIC1H'], [['ms', ...waits.map((each) => each.toFixed(0))]]);
}
