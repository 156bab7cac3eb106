import type { Frame } from '@x/core';
import { resolve } from 'node:path';
import { findCodec } from '../codecs';
import { usageError } from '../failure';
import type { ConvertFlags } from '../flags';
import { Staging } from '../output/staging';
import { targetFor } from '../output/targets';
import { isPattern } from '../pattern';
import { startProgress } from '../progress';
import { byteSize, plural, say } from '../terminal';
import type { Job } from './job';
import { frameWriter } from './writers';

const RATE_FLAGS = ['quality', 'qp', 'bitrate', 'lossless'] as const;
const ENCODER_FLAGS = ['quality', 'qp', 'bitrate', 'preset', 'keyint', 'recon', 'set'] as const;

/** Checks the output's name and flags against each other, before any input is read. */
export async function planJob(inputs: string[], path: string, flags: ConvertFlags): Promise<Job> {
  const target = targetFor(path, flags.codec);
  const codec = flags.codec ?? target.codecs[0];
  const rates = RATE_FLAGS.filter((name) => flags[name] !== undefined);
  if (rates.length > 1) throw usageError(`--${rates.join(' and --')} exclude each other`);
  if (flags.lossless && (codec === 'rv60' || codec === 'btic1h')) {
    throw usageError(`${findCodec(codec)?.title} has no lossless mode; Snow and AV1 have`);
  }
  const unused = codec === 'raw' && ENCODER_FLAGS.find((name) => flags[name] !== undefined);
  if (unused) throw usageError(`--${unused} needs an encoder, and this ${target.title} output is uncompressed`);
  const { title, settings = [] } = findCodec(codec) ?? {};
  const unknown = Object.keys(flags.set ?? {}).find((name) => !settings.includes(name));
  if (unknown) throw usageError(`${title} has no option ${unknown}; it has ${settings.join(', ') || 'none for --set'}`);
  const staging = new Staging(inputs, flags.overwrite);
  await staging.check(path);
  if (flags.recon) {
    if (target.title === 'AVIF') throw usageError('--recon is for video; write .ivf or .obu to get it for a picture');
    targetFor(flags.recon, 'raw');
    if (resolve(flags.recon) === resolve(path)) throw usageError('--recon names the output itself');
    await staging.check(flags.recon);
  }
  const said = new Set<string>();
  const note = (message: string): void => {
    if (!flags.quiet && !said.has(message)) say(message);
    said.add(message);
  };
  return { path, target, codec, flags, staging, source: {}, note };
}

/** The job that writes an encoder's reconstruction as it is. */
function reconJob(job: Job, path: string): Job {
  const note = (message: string): void => job.note(`--recon: ${message}`);
  return { ...job, path, target: targetFor(path), codec: 'raw', flags: {}, note };
}

/** Writes all of `frames`, whole or not at all, and returns how many they were. */
export async function runJob(job: Job, frames: AsyncIterable<Frame> | Iterable<Frame>): Promise<number> {
  const { path, flags, target, staging } = job;
  const single = target.still && !isPattern(path);
  const reconstructed: Frame[] = [];
  const recon = flags.recon ? frameWriter(reconJob(job, flags.recon)) : undefined;
  const writer = frameWriter(job, recon && ((frame) => reconstructed.push(frame)));
  const drain = async (): Promise<void> => {
    for (const frame of reconstructed.splice(0)) await recon?.write(frame);
  };
  const progress = await startProgress(job.source.frameCount, flags.quiet || single);
  let count = 0;
  try {
    await staging.run(async () => {
      for await (const frame of frames) {
        if (single && count === 1) {
          job.note(
            `${target.title} holds one picture, so only the first frame is written; %04d in the name writes them all`,
          );
          break;
        }
        await writer.write(frame);
        await drain();
        progress.update(++count);
        // Frames that an encoder only queues touch no file, and Ctrl-C is heard only when the event loop turns.
        await new Promise(setImmediate);
      }
      await writer.finish();
      await drain();
      await recon?.finish();
    });
  } finally {
    progress.stop();
  }
  if (count > 0 && path !== '-') {
    const size = recon ? '' : `, ${byteSize(staging.bytes)}`;
    job.note(`wrote ${path}: ${plural(count, 'frame')}, ${findCodec(job.codec)?.title ?? target.title}${size}`);
  }
  return count;
}
