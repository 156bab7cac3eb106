import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Runs a program without a shell and returns its standard output. A failure throws with its standard error. */
export function run(program: string, args: (string | number)[], input?: Uint8Array): Buffer {
  const result = spawnSync(program, args.map(String), { input, maxBuffer: 2 ** 30, timeout: 170_000 });
  if (result.status === 0) return result.stdout;
  throw new Error(`${program} ${args.join(' ')}: ${result.error?.message ?? result.stderr.toString()}`);
}

/** Returns a function that names files in a new folder. Pass vitest's `afterAll` to have it removed. */
export function scratchFolder(atEnd: (cleanUp: () => void) => void): (name?: string) => string {
  const folder = mkdtempSync(join(tmpdir(), 'xcodec-'));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '') => join(folder, name);
}
