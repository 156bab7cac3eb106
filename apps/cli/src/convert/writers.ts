import type { AvifOptions } from '@x/av1-min/avif';
import type { Muxer } from '@x/containers';
import { hasAlpha, packFrame, type EncoderOptions, type Frame, type Packet, type WorkerPool } from '@x/core';
import { CODECS, commonOptions } from '../codecs';
import { tuneEngine } from '../engine-flags';
import { isPattern, numbered } from '../pattern';
import { poolFor, threadsFor } from '../pool';
import { startProgress } from '../progress';
import { frameFitter } from './fit';
import type { FrameWriter, Job } from './job';

type OnReconstruction = ((frame: Frame) => void) | undefined;

function encodingOptions(
  { flags, source }: Job,
  onReconstruction: OnReconstruction,
): Omit<EncoderOptions, 'width' | 'height'> {
  const { quality, qp, bitrate, lossless, preset, keyint: keyInterval, sceneCuts, lowDelay } = flags;
  const rate = { quality, qp, bitrate, lossless, frameRate: source.frameRate };
  return { ...flags.set, ...commonOptions(flags), ...rate, preset, keyInterval, sceneCuts, lowDelay, onReconstruction };
}

/** Readies the engine for encoding so many pixels, and returns the pool if they are worth one. */
async function prepareEncoding({ codec, flags }: Job, pixels: number): Promise<WorkerPool | undefined> {
  if (codec === 'av1') tuneEngine(pixels, threadsFor('encoding', pixels, flags) > 1);
  return codec === 'raw' ? undefined : poolFor('encoding', pixels, flags);
}

/** Frames to one file of packets, through an encoder unless they stay raw. */
async function packetWriter(
  job: Job,
  path: string,
  first: Frame,
  onReconstruction: OnReconstruction,
): Promise<FrameWriter> {
  const { codec, target, source } = job;
  const { width, height, bitDepth, colorSpace, format } = first;
  const layout = { width, height, format, bitDepth, colorSpace };
  const pool = await prepareEncoding(job, width * height * (target.still ? 1 : (source.frameCount ?? Infinity)));
  // The worker starts up while the codec loads. A job of unknown length may yet prove small.
  if (source.frameCount) pool?.prestart();
  const options = { ...encodingOptions(job, onReconstruction), ...layout };
  const encoder = codec === 'raw' ? undefined : await CODECS[codec].encoder(options, pool);
  const file = await job.staging.create(path);
  // To a muxer, RGBA says that there is alpha.
  const video = { ...source, ...layout, codec, format: format === 'RGBA' && !hasAlpha(first) ? undefined : format };
  const Muxer = await target.muxer?.();
  const muxer: Muxer | undefined = Muxer && new Muxer(file, video);
  const mux = async (packets: Packet[]): Promise<void> => {
    for (const packet of packets) await muxer?.write(packet);
  };
  return {
    async write(frame) {
      const { timestamp, duration } = frame;
      await mux(encoder ? await encoder.encode(frame) : [{ data: packFrame(frame), key: true, timestamp, duration }]);
    },
    async finish() {
      await mux((await encoder?.flush()) ?? []);
      if (encoder && 'close' in encoder) encoder.close();
      await muxer?.finish();
      await file.close();
    },
  };
}

async function avifBytes(job: Job, frame: Frame, onReconstruction: OnReconstruction): Promise<Uint8Array> {
  const { flags, source } = job;
  const { encodeAvif } = await import('@x/av1-min/avif');
  const progress = await startProgress(100, flags.quiet || isPattern(job.path), 'per cent');
  try {
    return await encodeAvif(frame, {
      ...encodingOptions(job, onReconstruction),
      format: flags.format as AvifOptions['format'],
      bitDepth: frame.bitDepth,
      iccProfile: source.iccProfile,
      pool: await prepareEncoding(job, frame.width * frame.height),
      onProgress: (fraction: number) => progress.update(Math.floor(100 * fraction)),
    });
  } finally {
    progress.stop();
  }
}

async function writeStill(job: Job, path: string, frame: Frame, onReconstruction: OnReconstruction): Promise<void> {
  if (job.target.muxer) {
    const writer = await packetWriter(job, path, frame, onReconstruction);
    await writer.write(frame);
    return writer.finish();
  }
  const file = await job.staging.create(path);
  if (job.codec === 'av1') await file.write(await avifBytes(job, frame, onReconstruction));
  else await file.write((await import('../pictures/png')).encodePng(frame, job.source.iccProfile));
  await file.close();
}

/** Writes a job's frames, fitting each to what the output can hold. A sequence is numbered from 1. */
export function frameWriter(job: Job, onReconstruction?: OnReconstruction): FrameWriter {
  let count = 0;
  let fit: ((frame: Frame) => Frame) | undefined;
  let video: FrameWriter | undefined;
  return {
    async write(frame) {
      count++;
      if (job.target.still) {
        if (count > 1 && !isPattern(job.path)) return;
        return writeStill(job, numbered(job.path, count), frameFitter(job, frame, false)(frame), onReconstruction);
      }
      // A bare .yuv file has no header that a change of size would contradict.
      const fitted = (fit ??= frameFitter(job, frame, job.target.title !== 'raw YUV'))(frame);
      video ??= await packetWriter(job, job.path, fitted, onReconstruction);
      return video.write(fitted);
    },
    finish: async () => video?.finish(),
  };
}
