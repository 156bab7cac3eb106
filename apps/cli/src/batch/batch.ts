import { describeOutput, type Note } from '@x/convert';
import { mkdir, stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { about, naming, usageError } from '../failure';
import { convertOptions, type ConvertFlags } from '../flags';
import { Staging } from '../output/staging';
import { holdSharp } from '../pictures/sharp';
import { startProgress } from '../progress';
import { convertOne, type Recipe } from './convert-one';
import { Lane } from './lane';
import { nameOutputs, type Task } from './names';
import { Summary } from './summary';

/** Whether a recipe makes pictures. It throws if its flags are wrong. */
function makesPictures({ to, flags }: Recipe): boolean {
  if (flags.recon !== undefined) throw usageError('--recon is for one file, not for --out-dir');
  if (!/^\w+$/.test(to)) throw usageError('--as takes an extension, such as avif');
  try {
    describeOutput({ ...convertOptions(flags), to });
    return describeOutput({ to }).still;
  } catch (error) {
    throw naming(`--as ${to}`, error);
  }
}

/** Converts one file, in a lane or else here. */
async function write({ input, output }: Task, recipe: Recipe, staging: Staging, lane?: Lane): Promise<Note[]> {
  const sink = await staging.sinkFor(output);
  const { bytes, notes } = await (lane?.convert(input) ?? convertOne(input, recipe, sink));
  if (bytes) await sink.write(bytes);
  return notes;
}

/** Pictures are converted side by side, one in each worker. Videos follow each other, and each has all the workers. */
export async function convertAll(paths: string[], folder: string, as: string, flags: ConvertFlags): Promise<void> {
  const recipe = { to: as.replace(/^\./, ''), flags };
  const sideBySide = makesPictures(recipe);
  const summary = new Summary(flags);
  const tasks = await nameOutputs(paths, folder, recipe.to, (path) => summary.skip(path));
  await about(`cannot make ${folder}`, () => mkdir(folder, { recursive: true }));
  const progress = await startProgress(tasks.length, flags.quiet, 'files');
  const queue = tasks.values();

  async function work(lane?: Lane): Promise<void> {
    for (const task of queue) {
      const staging = new Staging([task.input], flags.overwrite);
      try {
        const notes = await staging.run(() => write(task, recipe, staging, lane));
        const before = await stat(task.input).catch(() => undefined);
        summary.add(task.input, before?.size ?? 0, staging.bytes, notes);
      } catch (error) {
        summary.fail(task.input, error);
      }
      progress.update(summary.count);
    }
    lane?.close();
  }

  if (!sideBySide || tasks.length === 1) await work();
  else {
    // Even one thread is a worker, since a picture that was encoded here would keep Ctrl-C waiting.
    const laneCount = Math.min(tasks.length, flags.threads ?? availableParallelism());
    const lanes = Array.from({ length: laneCount }, () => new Lane(recipe));
    holdSharp();
    await Promise.all(lanes.map(work));
  }
  progress.stop();
  summary.tell(folder);
}
