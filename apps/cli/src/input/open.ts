import { streamSource, type Source } from '@x/containers';
import { fileSource } from '@x/containers/node';
import type { Frame } from '@x/core';
import { existsSync } from 'node:fs';
import { about, naming, usageError } from '../failure';
import type { ReadFlags } from '../flags';
import { isPattern } from '../pattern';
import type { FrameRequest, Input } from './input';
import { openPicture, pictureKind } from './picture';
import { openSequence } from './sequence';
import { openVideo } from './video';

function standardInput(): Source & { close(): Promise<void> } {
  if (process.stdin.isTTY) throw usageError('"-" reads standard input, but that is a terminal');
  return { ...streamSource(process.stdin), close: () => Promise.resolve(void process.stdin.destroy()) };
}

async function openFile(path: string, flags: ReadFlags): Promise<Input> {
  const name = path === '-' ? 'standard input' : path;
  return about(name, async () => {
    const source = path === '-' ? standardInput() : await fileSource(path, { blocking: true });
    const file = { name, seekable: source.size !== undefined, close: () => source.close() };
    try {
      const kind = pictureKind(await source.read(0, 4));
      return { ...file, ...(kind ? await openPicture(source, kind, flags) : await openVideo(source, path, flags)) };
    } catch (error) {
      await source.close();
      throw error;
    }
  });
}

/** Opens what a command's argument names, by its content, for the length of `use`. */
export async function withInput<T>(path: string, flags: ReadFlags, use: (input: Input) => Promise<T>): Promise<T> {
  const sequence = isPattern(path) && !existsSync(path);
  const input = await (sequence ? openSequence(path, (each) => openFile(each, flags)) : openFile(path, flags));
  try {
    return await use(input);
  } finally {
    await input.close();
  }
}

/** The frames that `--start` and `--frames` select. */
export async function* selectFrames(
  input: Input,
  flags: ReadFlags,
  request: FrameRequest,
): AsyncGenerator<Frame, void> {
  let left = flags.frames ?? Infinity;
  try {
    for await (const frame of input.frames({ ...request, start: flags.start })) {
      yield frame;
      if (--left === 0) return;
    }
  } catch (error) {
    throw naming(input.name, error);
  }
}
