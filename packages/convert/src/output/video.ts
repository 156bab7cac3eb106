import type { MediaMuxer, Muxer, VideoConfig } from '@x/containers/lazy';
import { cloneFrame, hasAlpha, packFrame } from '@x/core';
import type { AsyncEncoder, Encoder, EncoderOptions, Frame, Packet } from '@x/core';
import type { Job } from '../job';
import { frameFitter } from '../picture/fit';
import { noteDroppedFields } from './fields';
import type { FrameWriter } from './writer';

/** Makes the muxer, once the first frame has settled what the track is like. */
type OpenMuxer = (video: VideoConfig) => Muxer | Promise<Muxer>;

/** Receives the frames that a decoder will show. */
export type OnShown = (frame: Frame) => void;

export function encodingOptions({ options, source, segmentRate }: Job): Omit<EncoderOptions, 'width' | 'height'> {
  const { quality, qp, bitrate, maxBitrate, lossless, preset, keyInterval, sceneCuts, lowDelay, simd, limits } =
    options;
  const rate = { quality, qp, bitrate, maxBitrate, lossless, frameRate: source.frameRate, ...segmentRate };
  return { ...options.codecOptions, ...rate, preset, keyInterval, sceneCuts, lowDelay, simd, limits };
}

/** The track that a job's frames make. */
export function outputTrack({ codec, source, options }: Job, fitted: Frame): VideoConfig {
  const { width, height, bitDepth, colorSpace } = fitted;
  // To a muxer, RGBA says that there is alpha.
  const format = fitted.format === 'RGBA' && !hasAlpha(fitted) ? undefined : fitted.format;
  const pixelAspect = options.resize ? undefined : source.pixelAspect;
  return { ...source, codec: codec?.name ?? 'raw', width, height, format, bitDepth, colorSpace, pixelAspect };
}

/** Fits frames to the output, and writes them to one file of packets, through an encoder unless they stay raw. */
export class VideoWriter implements FrameWriter {
  private fit: ((frame: Frame) => Frame) | undefined;
  private encoder: Encoder | AsyncEncoder | undefined;
  private muxer: Muxer | undefined;
  /** A frame lasts until the next begins, so its packet waits for that. */
  private waiting: Packet[] = [];
  private readonly durations = new Map<number, number>();
  private latest: number | undefined;
  /** Copies of the frames in the encoder, for `onEncoded`. */
  private readonly sources: Frame[] = [];

  constructor(
    private readonly job: Job,
    private readonly openMuxer: OpenMuxer,
    private readonly onShown?: OnShown,
  ) {}

  async write(frame: Frame): Promise<void> {
    const fitted = (this.fit ??= frameFitter(this.job, this.job.firstLayout ?? frame))(frame);
    if (this.latest === undefined) await this.start(fitted);
    const { timestamp, duration } = fitted;
    await this.release(timestamp);
    this.latest = timestamp;
    if (this.encoder) {
      if (this.job.options.onEncoded) this.sources.push(cloneFrame(fitted));
      this.waiting = await this.encoder.encode(fitted);
    } else {
      // Muxers and sinks may keep what they are given, and a frame's memory is used again.
      await this.muxer?.write({ data: packFrame(cloneFrame(fitted)), key: true, timestamp, duration });
    }
  }

  writeAudio(packet: Packet): Promise<void> {
    return (this.muxer as MediaMuxer).writeAudio(packet);
  }

  async finish(end: number): Promise<void> {
    this.waiting.push(...((await this.encoder?.flush()) ?? []));
    await this.release(Math.round(end));
    await this.muxer?.finish();
  }

  close(): void {
    if (this.encoder && 'close' in this.encoder) this.encoder.close();
  }

  private async start(first: Frame): Promise<void> {
    const { job, onShown } = this;
    const { codec, format, source, threads, options } = job;
    const video = outputTrack(job, first);
    noteDroppedFields(format, video, job.say);
    if (codec) {
      const { width, height, bitDepth, colorSpace } = first;
      const frameCount = format.still ? 1 : source.frameCount;
      const shares = !codec.unthreadedPresets?.includes(options.preset ?? 'balanced');
      const pool = shares ? await threads.forEncoding(job, width * height * (frameCount ?? Infinity)) : undefined;
      // The worker starts up while the codec loads. A job of unknown length may yet prove small.
      if (frameCount) pool?.prestart();
      const show = (shown: Frame): void => {
        options.onEncoded?.(this.sources.shift() as Frame, shown);
        onShown?.(shown);
      };
      const onReconstruction = onShown || options.onEncoded ? show : undefined;
      const layout = { width, height, format: first.format, bitDepth, colorSpace };
      this.encoder = await codec.encoder?.({ ...encodingOptions(job), ...layout, onReconstruction }, pool);
    }
    this.muxer = await this.openMuxer(video);
  }

  /** Writes the packets that wait, now that the latest frame is known to end at `end`. */
  private async release(end: number): Promise<void> {
    const { durations, latest } = this;
    if (this.encoder && latest !== undefined) durations.set(latest, end - latest);
    for (const packet of this.waiting.splice(0)) {
      const duration = durations.get(packet.timestamp) ?? packet.duration;
      durations.delete(packet.timestamp);
      await this.muxer?.write({ ...packet, duration });
    }
  }
}
