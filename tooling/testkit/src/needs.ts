import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

/** A path inside the folder of clips and vectors that cannot be committed: `XCODEC_SHARED`, or `../shared`. */
export function shared(...path: string[]): string {
  return resolve(process.env.XCODEC_SHARED ?? resolve(import.meta.dirname, '../../../../shared'), ...path);
}

/** The full path of a program on the PATH. */
export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

/** The Chromium to test in: `CHROMIUM`, or the one on the PATH. */
export function findChromium(): string | undefined {
  return process.env.CHROMIUM ?? ['chromium', 'chromium-browser', 'google-chrome'].map(findProgram).find(Boolean);
}

function present(need: string): boolean {
  if (need === 'shared') return existsSync(shared('vectors'));
  return (need === 'chromium' ? findChromium() : findProgram(need)) !== undefined;
}

/**
 * For `describe.skipIf(missing('ffmpeg', 'shared'))`: whether a program, or the shared folder, is absent.
 * Under `CI=true` an absence is an error, so that nothing is skipped there. A fork, which has no shared folder, sets
 * `XCODEC_SHARED=none`.
 */
export function missing(...needs: string[]): boolean {
  const absent = needs.filter((need) => !present(need));
  if (absent.length === 0) return false;
  const required = absent.filter((need) => need !== 'shared' || process.env.XCODEC_SHARED !== 'none');
  if (process.env.CI === 'true' && required.length > 0) throw new Error(`CI needs ${required.join(', ')}`);
  console.warn(`Skipping tests that need ${absent.join(', ')}`);
  return true;
}
