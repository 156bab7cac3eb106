import type { AnimatedAvifEncoder, AnimatedAvifOptions } from '@x/av1-min/animation';
import type { AvifOptions } from '@x/av1-min/avif';
import type { Sink } from '@x/containers/lazy';
import type { Frame } from '@x/core';
import type { Job } from '../job';
import { frameFitter } from '../picture/fit';
import { isGreyProfile } from '../picture/info';
import { noteDroppedFields } from './fields';
import { encodingOptions, outputTrack } from './video';
import type { FrameWriter } from './writer';

/** The encoder's options for frames like `fitted`. It makes YUV of RGBA itself, so that it can keep alpha. */
async function avifOptions(job: Job, fitted: Frame, frameCount: number): Promise<AnimatedAvifOptions> {
  const { options, source, threads, say } = job;
  const { iccProfile, exif, xmp } = source;
  const { matrix, fullRange } = fitted.format === 'RGBA' ? (options.colorSpace ?? {}) : {};
  const format = isGreyProfile(iccProfile) ? 'I400' : (options.format as AvifOptions['format']);
  if (options.format && format !== options.format)
    say('pixel-format', `it is written as I400, not ${options.format}, as its ICC profile is a grey one`);
  return {
    ...encodingOptions(job),
    ...{ iccProfile, exif, xmp, format, bitDepth: fitted.bitDepth, signal: options.signal },
    colorSpace: { matrix, fullRange },
    pool: await threads.forEncoding(job, fitted.width * fitted.height * frameCount),
  };
}

export async function stillAvif(job: Job, fitted: Frame): Promise<Uint8Array[]> {
  const { sequence, onProgress } = job.options;
  const { encodeAvif } = await import('@x/av1-min/avif');
  const options = await avifOptions(job, fitted, 1);
  return [
    await encodeAvif(fitted, { ...options, onProgress: sequence ? undefined : (share) => onProgress?.(share, 0) }),
  ];
}

export function animationWriter(job: Job, sink: Sink): FrameWriter {
  let fit: ((frame: Frame) => Frame) | undefined;
  let encoder: AnimatedAvifEncoder | undefined;

  async function start(first: Frame): Promise<AnimatedAvifEncoder> {
    const { options, source, format, say } = job;
    noteDroppedFields(format, { ...outputTrack(job, first), frameRate: undefined }, say);
    const { AnimatedAvifEncoder } = await import('@x/av1-min/animation');
    const loops = options.loops ?? source.loops;
    return new AnimatedAvifEncoder({ ...(await avifOptions(job, first, source.frameCount ?? Infinity)), loops });
  }

  return {
    async write(frame) {
      const fitted = (fit ??= frameFitter(job, frame))(frame);
      await (encoder ??= await start(fitted)).add(fitted, fitted.timestamp);
    },
    finish: async (end) => encoder && sink.write(await encoder.finish(end)),
    close: () => encoder?.close(),
  };
}
