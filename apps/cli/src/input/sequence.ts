import type { FrameSource, Media } from '@x/convert';
import { CodecError, invalidData, unsupported, type Frame } from '@x/core';
import { readdir } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { about, describeFailure, Failure } from '../failure';
import { numbered, numberIn } from '../pattern';

const FRAME_RATE = { numerator: 25, denominator: 1 };
const FRAME_MICROSECONDS = 40_000;

/** The pictures whose names fit `pattern`, from the lowest number up, at 25 a second. A missing number is a lost frame. */
export async function sequenceOf(pattern: string, open: (path: string) => Promise<Media>): Promise<FrameSource> {
  const names = await about(dirname(pattern), () => readdir(dirname(pattern)));
  const numbers = names.flatMap((name) => numberIn(basename(pattern), name) ?? []).sort((a, b) => a - b);
  if (numbers.length === 0) throw new Failure(`${pattern}: no file has a name like ${basename(numbered(pattern, 1))}`);
  const first = await open(numbered(pattern, numbers[0]));
  await first.close();
  const { video, container, iccProfile, omissions } = first;
  if (!video) throw unsupported('there is no video stream');

  async function read(path: string): Promise<Frame> {
    const media = await open(path);
    try {
      for await (const frame of media.frames()) return frame;
      throw invalidData('it holds no picture');
    } finally {
      await media.close();
    }
  }

  return {
    container,
    video: { ...video, frameCount: numbers.length, frameRate: FRAME_RATE },
    iccProfile,
    omissions,
    async *frames({ startFrame, onDamage }): AsyncGenerator<Frame> {
      for (let index = startFrame; index < numbers.length; index++) {
        const path = numbered(pattern, numbers[index]);
        if (index > startFrame && numbers[index] !== numbers[index - 1] + 1) {
          onDamage(invalidData(`${numbered(pattern, numbers[index - 1] + 1)} is missing from the sequence`));
        }
        const frame = await read(path).catch((error: unknown) => {
          const { message } = describeFailure(error);
          const reason = error instanceof Failure ? message : `${path}: ${message}`;
          onDamage(new CodecError('invalid-data', reason, { frame: index }));
        });
        if (frame) yield { ...frame, timestamp: index * FRAME_MICROSECONDS, duration: FRAME_MICROSECONDS };
      }
    },
  };
}
