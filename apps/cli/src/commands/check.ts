import { describeFailure, Exit } from '../failure';
import type { ReadFlags } from '../flags';
import { expectedFrames, type Input } from '../input/input';
import { selectFrames, withInput } from '../input/open';
import { Losses } from '../losses';
import { startProgress } from '../progress';
import { plural, print, say } from '../terminal';

/** Prints one file's verdict, and returns whether it is sound. */
async function checkInput(input: Input, flags: ReadFlags): Promise<boolean> {
  const losses = new Losses();
  const progress = await startProgress(expectedFrames(input, flags), flags.quiet);
  const frames = selectFrames(input, flags, { onDamage: losses.add, reuseFrames: true });
  let count = 0;
  try {
    while (!(await frames.next()).done) progress.update(++count);
  } finally {
    progress.stop();
  }
  const sound = count > 0 && !losses.any;
  if (!sound) print(`${input.name}: damaged, ${plural(count, 'frame')} decoded`);
  else if (!flags.quiet) print(`${input.name}: ok, ${plural(count, 'frame')}`);
  for (const line of losses.lines()) print(`  ${line}`);
  return sound;
}

export async function check(paths: string[], flags: ReadFlags): Promise<void> {
  for (const path of paths) {
    const sound = await withInput(path, flags, (input) => checkInput(input, flags)).catch((error: unknown) => {
      print(`${path}: cannot be read`);
      say(describeFailure(error).message);
    });
    if (!sound) process.exitCode = Exit.Failed;
  }
}
