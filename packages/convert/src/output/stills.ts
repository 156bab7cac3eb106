import type { Sink } from '@x/containers/lazy';
import type { Frame } from '@x/core';
import type { SourceFrame } from '../input/media';
import type { Job } from '../job';
import { frameFitter } from '../picture/fit';
import { keptInfo } from '../picture/info';
import { stillAvif } from './avif';
import { noteDroppedFields } from './fields';
import { openMuxer } from './muxer';
import { outputTrack, VideoWriter, type OnShown } from './video';
import type { FrameWriter } from './writer';

async function pngParts({ source, platform }: Job, frame: Frame): Promise<Uint8Array[]> {
  return (await import('./png')).encodePng(frame, source, platform);
}

async function writeStill(whole: Job, sink: Sink, frame: SourceFrame, onShown: OnShown | undefined): Promise<void> {
  const { iccProfile, exif, xmp } = keptInfo(frame.info ?? whole.source, whole);
  const job = { ...whole, source: { ...whole.source, iccProfile, exif, xmp } };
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
  for (const part of await (job.codec ? stillAvif : pngParts)(job, fitted)) await sink.write(part);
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
