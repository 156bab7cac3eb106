import { describeOutput, join as joinFiles } from '@x/convert';
import { stat } from 'node:fs/promises';
import { about } from '../failure';
import { openOptions, type ConvertFlags } from '../flags';
import { asPath } from '../input/open';
import { Staging } from '../output/staging';
import { formatOf, noteTeller } from '../output/write';
import { byteSize, plural, say } from '../terminal';

export async function join(paths: string[], output: string, flags: ConvertFlags): Promise<void> {
  const { audio, audioBitrate } = flags;
  const to = formatOf(output);
  await about(output, () => Promise.resolve(describeOutput({ to })));
  for (const path of paths) await about(path, () => stat(path));
  const staging = new Staging(paths, flags.overwrite);
  const options = { ...openOptions(flags), to, audio, audioBitrate, onNote: noteTeller(output, flags) };
  const { frames } = await staging.run(async () =>
    joinFiles(paths.map(asPath), { ...options, sink: await staging.create(output) }),
  );
  if (!flags.quiet)
    say(`wrote ${output}: ${plural(frames, 'frame')} from ${plural(paths.length, 'part')}, ${byteSize(staging.bytes)}`);
}
