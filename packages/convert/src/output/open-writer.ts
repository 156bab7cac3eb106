import type { Sink } from '@x/containers/lazy';
import type { AudioConfig, Frame } from '@x/core';
import type { Job } from '../job';
import { planConversion } from '../plan';
import { DEFAULT_FRAME_RATE } from '../timing';
import { animationWriter } from './avif';
import { onGrid } from './grid';
import { openMuxer } from './muxer';
import { stillWriter } from './stills';
import { VideoWriter, type OnShown } from './video';
import type { FrameWriter } from './writer';

/** The job's output, and the sink for its `reconstruction`. */
export interface Sinks {
  main: Sink;
  reconstruction?: Sink;
}

function frameWriter(job: Job, sink: Sink, audio?: AudioConfig, onShown?: OnShown): FrameWriter {
  if (job.format.still) return stillWriter(job, sink, onShown);
  if (job.format.name === 'avif') return animationWriter(job, sink);
  const writer = new VideoWriter(job, (video) => openMuxer(job.format, sink, video, audio), onShown);
  return job.format.name === 'avi' ? onGrid(writer, job, job.source.frameRate ?? DEFAULT_FRAME_RATE) : writer;
}

/** The job's writer, which also writes the encoder's reconstruction if that is asked for. */
export function openWriter(job: Job, sinks: Sinks, audio: AudioConfig | undefined): FrameWriter {
  const { reconstruction, resize } = job.options;
  if (!reconstruction || !sinks.reconstruction) return frameWriter(job, sinks.main, audio);
  const say: Job['say'] = (code, message) => job.say(code, `\`reconstruction\`: ${message}`);
  const source = resize ? { ...job.source, pixelAspect: undefined } : job.source;
  const second = frameWriter({ ...job, ...planConversion(reconstruction), source, say }, sinks.reconstruction);
  const shown: Frame[] = [];
  const first = frameWriter(job, sinks.main, audio, (frame) => shown.push(frame));
  const drain = async (): Promise<void> => {
    for (const frame of shown.splice(0)) await second.write(frame);
  };
  return {
    write: (frame) => first.write(frame).then(drain),
    writeAudio: first.writeAudio?.bind(first),
    finish: (end) =>
      first
        .finish(end)
        .then(drain)
        .then(() => second.finish(end)),
    close: () => first.close?.(),
  };
}
