import { expectedFrames } from '@x/convert';
import { selection, type ConvertFlags } from '../flags';
import { withInput } from '../input/open';
import { Output } from '../output/write';

export async function convert(inputPath: string, outputPath: string, flags: ConvertFlags): Promise<void> {
  const output = new Output([inputPath], outputPath, flags);
  await output.check();
  await withInput(inputPath, flags, (input) =>
    output.write(input, input.name, expectedFrames(input.video, selection(flags))),
  );
}
