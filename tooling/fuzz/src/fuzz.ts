import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';

/** No input takes nearly this long, on any machine. */
const HANG_MILLISECONDS = 60_000;

export interface Outcome {
  count: number;
  /** The inputs that met a typed error. */
  faults: number;
  megabytes: number;
}

/** Tries a target on the inputs of seeds from `first` on. Rejects, naming the seed, at a hang, a trap or an untyped error. */
export async function fuzz(target: string, inputs: number, first = 0): Promise<Outcome> {
  const args = ['--import', 'tsx', resolve(import.meta.dirname, 'child.ts'), target, `${first}`, `${inputs}`];
  const child = spawn(process.execPath, args, { cwd: import.meta.dirname });
  let [last, errors] = ['', ''];
  const watchdog = setTimeout(() => child.kill('SIGKILL'), HANG_MILLISECONDS);
  createInterface(child.stdout).on('line', (line) => ((last = line), watchdog.refresh()));
  child.stderr.on('data', (text: Buffer) => (errors += text.toString()));
  await once(child, 'close');
  clearTimeout(watchdog);
  if (child.exitCode === 0) return JSON.parse(last) as Outcome;
  throw new Error(
    `${target} ${child.killed ? 'hangs' : 'fails'}; repeat it with: pnpm fuzz ${target} --seed ${last} --inputs 1\n${errors}`,
  );
}
