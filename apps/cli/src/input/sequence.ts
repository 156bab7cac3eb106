import { CodecError, invalidData, type Frame } from '@x/core';
import { readdir } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { DEFAULT_FRAME_RATE, frameMicroseconds } from '../convert/timing';
import { about, describeFailure, Failure } from '../failure';
import { numbered, numberIn } from '../pattern';
import type { FrameRequest, Input } from './input';

const FRAME_MICROSECONDS = frameMicroseconds(DEFAULT_FRAME_RATE);

/** The pictures whose names fit `pattern`, from the lowest number up, at 25 a second. A missing number is a lost frame. */
export async function openSequence(pattern: string, open: (path: string) => Promise<Input>): Promise<Input> {
  const names = await about(dirname(pattern), () => readdir(dirname(pattern)));
  const numbers = names.flatMap((name) => numberIn(basename(pattern), name) ?? []).sort((a, b) => a - b);
  if (numbers.length === 0) throw new Failure(`${pattern}: no file has a name like ${basename(numbered(pattern, 1))}`);
  const first = await open(numbered(pattern, numbers[0]));
  await first.close();

  async function read(path: string): Promise<Frame> {
    const input = await open(path);
    try {
      for await (const frame of input.frames({ onDamage: (error) => raise(error) })) return frame;
      throw invalidData('it holds no picture');
    } finally {
      await input.close();
    }
  }

  async function* frames({ start = 0, onDamage }: FrameRequest): AsyncGenerator<Frame> {
    for (let index = start; index < numbers.length; index++) {
      const path = numbered(pattern, numbers[index]);
      if (index > start && numbers[index] !== numbers[index - 1] + 1) {
        onDamage(invalidData(`${numbered(pattern, numbers[index - 1] + 1)} is missing from the sequence`));
      }
      const frame = await read(path).catch((error: unknown) => {
        const { message } = describeFailure(error);
        onDamage(
          new CodecError('invalid-data', error instanceof Failure ? message : `${path}: ${message}`, { frame: index }),
        );
      });
      if (frame) yield { ...frame, timestamp: index * FRAME_MICROSECONDS, duration: FRAME_MICROSECONDS };
    }
  }

  const video = first.video && {
    ...first.video,
    frameCount: numbers.length,
    frameRate: DEFAULT_FRAME_RATE,
  };
  return {
    ...first,
    name: pattern,
    tracks: video ? [video] : [],
    video,
    demuxer: undefined,
    frames,
    close: () => Promise.resolve(),
  };
}

function raise(error: Error): never {
  throw error;
}
