import type { AvifOptions } from '@x/av1-min/avif';
import type { Sink } from '@x/containers/lazy';
import type { Frame } from '@x/core';
import type { Job } from '../job';
import { frameFitter } from '../picture/fit';
import { noteDroppedFields } from './fields';
import { openMuxer } from './muxer';
import { encodingOptions, outputTrack, VideoWriter, type OnShown } from './video';
import type { FrameWriter } from './writer';

async function avifParts(job: Job, frame: Frame): Promise<Uint8Array[]> {
  const { options, source, threads } = job;
  const { encodeAvif } = await import('@x/av1-min/avif');
  const bytes = await encodeAvif(frame, {
    ...encodingOptions(job),
    format: options.format as AvifOptions['format'],
    bitDepth: frame.bitDepth,
    iccProfile: source.iccProfile,
    pool: await threads.poolFor('encoding', frame.width * frame.height),
    signal: options.signal,
    onProgress: options.sequence ? undefined : (share) => options.onProgress?.(share, 0),
  });
  return [bytes];
}

async function pngParts({ source, platform }: Job, frame: Frame): Promise<Uint8Array[]> {
  return (await import('./png')).encodePng(frame, source.iccProfile, platform);
}

async function writeStill(job: Job, sink: Sink, frame: Frame, onShown: OnShown | undefined): Promise<void> {
  if (job.format.container) {
    const writer = new VideoWriter(job, (video) => openMuxer(job.format, sink, video), onShown);
    try {
      await writer.write(frame);
      return await writer.finish(frame.timestamp + frame.duration);
    } finally {
      writer.close();
    }
  }
  const fitted = frameFitter(job, frame)(frame);
  noteDroppedFields(job.format, outputTrack(job, fitted), job.say);
  for (const part of await (job.codec ? avifParts : pngParts)(job, fitted)) await sink.write(part);
}

/** Writes each frame as a picture of the job's `sequence`, or else the first frame to `sink`. */
export function stillWriter(job: Job, sink: Sink, onShown?: OnShown): FrameWriter {
  const { sequence } = job.options;
  let count = 0;
  return {
    async write(frame) {
      count++;
      if (!sequence) return count === 1 ? writeStill(job, sink, frame, onShown) : undefined;
      const own = await sequence(count);
      try {
        await writeStill(job, own, frame, onShown);
      } finally {
        await own.close?.();
      }
    },
    finish: () => Promise.resolve(),
  };
}
