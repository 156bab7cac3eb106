import { readdir } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { Failure, usageError } from '../failure';

const PICTURE_NAME = /^[^.].*\.(jpe?g|jfif|a?png|webp|gif|tiff?|avif|bmp)$/is;
/** The usual file systems of macOS and Windows do not tell capitals from small letters. */
const IGNORES_CASE = process.platform === 'darwin' || process.platform === 'win32';

export interface Task {
  input: string;
  output: string;
}

/** Receives what lies in a folder and is not converted. */
type OnSkipped = (path: string) => void;

/** The pictures in a folder, or else the path itself. */
async function expand(path: string, onSkipped: OnSkipped): Promise<string[]> {
  if (path === '-') throw usageError('standard input has no name for --out-dir to keep');
  const names = await readdir(path).catch(() => undefined);
  if (!names) return [path];
  const pictures = names.filter((name) => PICTURE_NAME.test(name)).sort();
  if (pictures.length === 0) throw new Failure(`${path} is a folder without pictures`);
  for (const name of names) if (!name.startsWith('.') && !PICTURE_NAME.test(name)) onSkipped(join(path, name));
  return pictures.map((name) => join(path, name));
}

/** Gives each input its output, and refuses two that would get the same. */
export async function nameOutputs(
  paths: string[],
  folder: string,
  extension: string,
  onSkipped: OnSkipped,
): Promise<Task[]> {
  const tasks = new Map<string, Task>();
  for (const path of paths) {
    for (const input of await expand(path, onSkipped)) {
      const output = join(folder, `${parse(input).name}.${extension}`);
      const key = IGNORES_CASE ? output.normalize().toLowerCase() : output;
      const other = tasks.get(key);
      if (other) throw usageError(`${other.input} and ${input} would both become ${output}; nothing was converted`);
      tasks.set(key, { input, output });
    }
  }
  return [...tasks.values()];
}
