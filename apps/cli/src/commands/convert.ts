import { expectedFrames } from '@x/convert';
import { existsSync, statSync } from 'node:fs';
import { Failure } from '../failure';
import { selection, type ConvertFlags } from '../flags';
import { withInput } from '../input/open';
import { Output } from '../output/write';

const isFolder = (path: string): boolean => path !== '-' && existsSync(path) && statSync(path).isDirectory();

export async function convert(inputPath: string, outputPath: string, flags: ConvertFlags): Promise<void> {
  const output = new Output([inputPath], outputPath, flags);
  await output.check();
  if (isFolder(inputPath)) throw new Failure(`${inputPath} is a folder; its pictures need --out-dir and --as`);
  await withInput(inputPath, flags, (input) =>
    output.write(input, input.name, expectedFrames(input.video, selection(flags))),
  );
}
