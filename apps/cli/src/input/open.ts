import { open, type DamageLog, type FrameRequest, type Media } from '@x/convert';
import { CodecError, unsupported, type Frame } from '@x/core';
import { existsSync } from 'node:fs';
import { about, Exit, naming, usageError, withFlags } from '../failure';
import { openOptions, selection, type ReadFlags } from '../flags';
import { isPattern } from '../pattern';
import { pictures, picturesButAvif } from '../pictures/kinds';
import { say } from '../terminal';
import { ffmpegPipe } from './ffmpeg-hint';

/** What a command's argument names: a file, a numbered sequence of pictures or standard input. */
export interface Input extends Media {
  /** For messages. */
  name: string;
}

/** A path as the library takes it, which would take some for web addresses. */
export function asPath(path: string): string {
  return /^(https?|data|blob):/i.test(path) ? `./${path}` : path;
}

function standardInput(): AsyncIterable<Uint8Array> {
  if (process.stdin.isTTY) throw usageError('"-" reads standard input, but that is a terminal');
  return process.stdin;
}

async function openFile(path: string, flags: ReadFlags): Promise<Media> {
  const options = { ...openOptions(flags), codecs: [flags.headersOnly ? picturesButAvif : pictures] };
  const media = await open(path === '-' ? standardInput() : asPath(path), options).catch((error: unknown) => {
    const foreign = error instanceof CodecError && error.code === 'unsupported';
    throw foreign ? unsupported(`${error.message}. If FFmpeg reads it: ${ffmpegPipe(path)}`) : error;
  });
  if (!media.problem || !media.video) return media;
  return {
    ...media,
    problem: unsupported(`${media.problem.message}. Decode it with FFmpeg: ${ffmpegPipe(path, media.video)}`),
  };
}

async function openSequence(pattern: string, flags: ReadFlags): Promise<Media> {
  const { sequenceOf } = await import('./sequence');
  return open(await sequenceOf(pattern, (path) => about(path, () => openFile(path, flags))));
}

/** Opens what a command's argument names, by its content, for the length of `use`, and names it in errors. */
export function withInput<T>(path: string, flags: ReadFlags, use: (input: Input) => Promise<T>): Promise<T> {
  const name = path === '-' ? 'standard input' : path;
  return about(name, async () => {
    let media: Media | undefined;
    try {
      media = await (isPattern(path) && !existsSync(path) ? openSequence : openFile)(path, flags);
      return await use({ ...media, name });
    } finally {
      await media?.close();
      if (path === '-') process.stdin.destroy();
    }
  });
}

/** The frames that the flags select, each valid until the next. */
export async function* selectFrames(
  input: Input,
  flags: ReadFlags,
  request: FrameRequest,
): AsyncGenerator<Frame, void> {
  try {
    if (input.problem) throw input.problem;
    yield* input.frames({ ...selection(flags), reuseFrames: true, ...request });
  } catch (error) {
    throw naming(input.name, error);
  }
}

/** Says what was lost from an input, if anything, and then makes the command fail. */
export function tellDamage(name: string, damage: DamageLog): void {
  for (const line of damage.lines()) say(`${name}: ${withFlags(line)}`);
  if (damage.any) process.exitCode = Exit.Failed;
}
