import { invalidOption, unsupported, type Packet } from '@x/core';
import { EncodedPacket, EncodedVideoPacketSource, Output, StreamTarget } from 'mediabunny';
import type { OutputFormat, StreamTargetChunk } from 'mediabunny';
import { withoutTemporalDelimiters } from '../av1/obu';
import { describeAv1 } from '../av1/sequence-header';
import type { Sink } from '../io/sink';
import { DEFAULT_FRAME_RATE } from '../time';
import type { Muxer, VideoConfig } from '../types';
import type { StandIn } from './stand-in';

function decoderConfig(video: VideoConfig, standIn: StandIn | undefined, first: Uint8Array): VideoDecoderConfig {
  const { width, height, pixelAspect } = video;
  const { codec, description, layout } = standIn ? { ...standIn, layout: video } : describeAv1(first);
  return {
    codec,
    description,
    codedWidth: width,
    codedHeight: height,
    colorSpace: layout.colorSpace as VideoColorSpaceInit,
    displayAspectWidth: pixelAspect && width * pixelAspect.numerator,
    displayAspectHeight: pixelAspect && height * pixelAspect.denominator,
  };
}

/** What the four containers that mediabunny writes for us have in common. */
export class MediabunnyMuxer implements Muxer {
  private readonly output: Output;
  private readonly packets: EncodedVideoPacketSource;
  private readonly configure: (first: Uint8Array) => VideoDecoderConfig;
  private readonly frameSeconds: number;
  private readonly av1: boolean;
  /** Until the header that names it has been rewritten. */
  private standIn: StandIn | undefined;
  private finishing = false;
  private length = 0;
  private last: EncodedPacket | undefined;
  /** mediabunny does not await every write, so a failed one is kept and thrown from our own calls. */
  private failure: { error: unknown } | undefined;

  /** @internal */
  constructor(
    private readonly sink: Sink,
    video: VideoConfig,
    { format, standIn }: { format: OutputFormat; standIn?: StandIn },
  ) {
    this.av1 = video.codec === 'av1';
    if (!this.av1 && !standIn) throw unsupported(`${video.codec} cannot be written to a ${format.fileExtension} file`);
    if (!sink.patch) throw unsupported(`a ${format.fileExtension} file cannot be written to a pipe`);
    const { numerator, denominator } = video.frameRate ?? DEFAULT_FRAME_RATE;
    this.frameSeconds = denominator / numerator;
    this.configure = (first) => decoderConfig(video, standIn, first);
    this.standIn = standIn;
    const write = (chunk: StreamTargetChunk): Promise<void> =>
      this.store(chunk).catch((error: unknown) => void (this.failure ??= { error }));
    this.output = new Output({ format, target: new StreamTarget(new WritableStream({ write })) });
    this.packets = new EncodedVideoPacketSource(this.av1 ? 'av1' : 'avc');
    this.output.addVideoTrack(this.packets, video.variableRate ? {} : { frameRate: numerator / denominator });
  }

  async write({ data, key, timestamp, duration }: Packet): Promise<void> {
    // These containers have timestamps, so a repeated picture needs no packet.
    if (data.length === 0) return;
    if (!this.last && !key) throw invalidOption('the first packet must be a key frame');
    const meta = this.last ? undefined : { decoderConfig: this.configure(data) };
    if (meta) await this.output.start();
    const bytes = this.av1 ? withoutTemporalDelimiters(data) : data;
    this.last = new EncodedPacket(bytes, key ? 'key' : 'delta', timestamp / 1e6, duration / 1e6 || this.frameSeconds);
    await this.packets.add(this.last, meta);
    if (this.failure) throw this.failure.error;
  }

  async finish(): Promise<void> {
    if (!this.last) throw invalidOption('there are no packets to write');
    this.finishing = true;
    await this.output.finalize();
    if (this.failure) throw this.failure.error;
    if (this.standIn) throw unsupported('this version of mediabunny writes headers in which the codec cannot be named');
  }

  private async store({ data, position }: StreamTargetChunk): Promise<void> {
    if (this.failure) return;
    const { standIn } = this;
    if (standIn && (this.finishing || !standIn.namedLast) && standIn.relabel(data)) this.standIn = undefined;
    if (position > this.length) await this.sink.write(new Uint8Array(position - this.length));
    const overlap = Math.max(0, Math.min(data.length, this.length - position));
    if (overlap > 0) await this.sink.patch?.(position, data.subarray(0, overlap));
    if (overlap < data.length) await this.sink.write(data.subarray(overlap));
    this.length = Math.max(this.length, position + data.length);
  }
}
