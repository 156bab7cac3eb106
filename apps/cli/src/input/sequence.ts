import type { FrameSource, Media, SourceFrame } from '@x/convert';
import { CodecError, invalidData, unsupported } from '@x/core';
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
  const { video, container, iccProfile, exif, xmp } = first;
  if (!video) throw unsupported('there is no video stream');

  async function read(path: string, onDamage: (error: CodecError) => void): Promise<SourceFrame> {
    const media = await open(path);
    try {
      const { iccProfile, exif, xmp, loops } = media;
      const omissions = [...media.omissions, ...(loops ? ['its animation, all but the first picture'] : [])];
      for await (const frame of media.frames({ onDamage }))
        return { ...frame, info: { iccProfile, exif, xmp, omissions } };
      throw invalidData('it holds no picture');
    } finally {
      await media.close();
    }
  }

  return {
    container,
    video: { ...video, frameCount: numbers.length, frameRate: FRAME_RATE, variableRate: false, duration: undefined },
    ...{ iccProfile, exif, xmp },
    async *frames({ startFrame, onDamage }): AsyncGenerator<SourceFrame> {
      for (let index = startFrame; index < numbers.length; index++) {
        const path = numbered(pattern, numbers[index]);
        if (index > startFrame && numbers[index] !== numbers[index - 1] + 1) {
          onDamage(invalidData(`${numbered(pattern, numbers[index - 1] + 1)} is missing from the sequence`));
        }
        const tell = ({ reason }: CodecError): void => onDamage(invalidData(`${path}: ${reason}`));
        const frame = await read(path, tell).catch((error: unknown) => {
          const { message } = describeFailure(error);
          const reason = error instanceof Failure ? message : `${path}: ${message}`;
          onDamage(new CodecError('invalid-data', reason, { frame: index }));
        });
        if (frame) yield { ...frame, timestamp: index * FRAME_MICROSECONDS, duration: FRAME_MICROSECONDS };
      }
    },
  };
}
