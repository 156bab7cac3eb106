import { invalidOption, simdAvailable, unsupported } from '@x/core';
import type { Input, Media } from './input/media';
import { withMedia } from './input/open';
import type { Job } from './job';
import { noteTaker } from './notes';
import type { Converted, ConvertOptions } from './options';
import { writeTo } from './output/destination';
import { noteOmissions } from './output/fields';
import type { Sinks } from './output/open-writer';
import { formatFor, noteUnusedOptions, planConversion } from './plan';
import type { Platform } from './platform';
import { Threads } from './threads';

async function write(media: Media, job: Job, sinks: Sinks): Promise<number> {
  if (job.format.name !== 'wav') {
    if (!media.video && media.audioCodec) throw unsupported('there is no video stream; a .wav output takes the sound');
    if (media.problem) throw media.problem;
    const settled = { ...job, format: formatFor(job, media) };
    noteUnusedOptions(settled);
    return (await import('./transcode')).transcode(media, settled, sinks);
  }
  if (!media.audio) throw unsupported('there is no sound');
  noteOmissions(media, [media.audio, media.video], job.say);
  await (await import('./sound/wav')).writeWav(media, job, sinks.main);
  return 0;
}

export async function convertOn(platform: Platform, input: Input | Media, options: ConvertOptions): Promise<Converted> {
  const plan = planConversion(options);
  const { reconstruction, threads = 1, pool, onNote, onProgress } = options;
  if (reconstruction && !reconstruction.sink && !reconstruction.sequence)
    throw invalidOption('`reconstruction` needs a `sink` or a `sequence` of its own');
  const [notes, say] = noteTaker(onNote);
  if (threads > 1 && !pool && !platform.createPool)
    say('speed', 'it runs on one thread, since `threads` needs a `pool` here');
  if (options.simd !== false && !simdAvailable())
    say(
      'speed',
      'WebAssembly SIMD is missing or forbidden here, so the plain path runs, which is several times slower',
    );
  const job: Job = { ...plan, platform, threads: new Threads(platform, options), source: {}, say };
  let frames = 0;
  try {
    const bytes = await writeTo(options, (main) =>
      withMedia(platform, input, options, async (media) => {
        const run = async (sinks: Sinks): Promise<void> => void (frames = await write(media, job, sinks));
        await (reconstruction ? writeTo(reconstruction, (sink) => run({ main, reconstruction: sink })) : run({ main }));
      }),
    );
    onProgress?.(1, frames);
    return { bytes, frames, notes };
  } finally {
    await job.threads.close();
  }
}
