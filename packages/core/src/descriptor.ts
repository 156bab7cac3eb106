import type { AudioConfig, AudioDecoder, AudioSamples } from './audio';
import type { AsyncDecoder, AsyncEncoder, Decoder, DecoderOptions, Encoder } from './codec';
import type { EncoderOptions, PacketInput, Preset, ThreadedDecoderOptions } from './codec';
import type { PixelFormat } from './frame';
import type { WorkerPool } from './pool/pool';
import type { Service } from './pool/protocol';

/** What a {@link VideoCodec}'s decoder is made from: a container's video track, and the options. */
export interface VideoDecoderSetup extends DecoderOptions, ThreadedDecoderOptions {
  codec: string;
  width: number;
  height: number;
}

/** Describes a video codec and loads its classes when they are asked for. It holds no codec code. */
export interface VideoCodec {
  type: 'video';
  /** As a track's `codec` has it. */
  name: string;
  /** As people write it. */
  title: string;
  /** The pixel formats that it holds, the usual one first. */
  formats: readonly PixelFormat[];
  /** In rising order. */
  bitDepths: readonly number[];
  /** Its encoder takes sizes that are multiples of this. */
  sizeStep: number;
  /** Whether its encoder can keep every sample. */
  lossless: boolean;
  /** The names of the options that only its encoder has. */
  options: readonly string[];
  /** Roughly how many nanoseconds its encoder takes for a pixel. It tells whether a job is worth starting workers for. */
  encodingCost?: Readonly<Record<Preset, number>>;
  /** The presets that encode a frame in less time than it takes to hand it to a worker. */
  unthreadedPresets?: readonly Preset[];
  /** With a pool, it may use worker threads. */
  decoder?(setup: VideoDecoderSetup, pool?: WorkerPool): Promise<Decoder | AsyncDecoder>;
  encoder?(options: EncoderOptions, pool?: WorkerPool): Promise<Encoder | AsyncEncoder>;
  /** What the pool's workers must serve. Each service's name starts with the codec's and a slash. */
  services?(): Promise<Service[]>;
}

/** An {@link AudioDecoder} that answers later, such as the browser's. Await each call before the next. */
export interface AsyncAudioDecoder {
  decode(packet: PacketInput): Promise<AudioSamples[]>;
  flush(): Promise<AudioSamples[]>;
  close(): void;
}

/** Describes an audio codec and loads its decoder when it is asked for. It holds no codec code. */
export interface AudioCodec {
  type: 'audio';
  /** As a track's `codec` has it. */
  name: string;
  /** As people write it. */
  title: string;
  /** A container's audio track fits as the setup. */
  decoder(setup: AudioConfig & Pick<DecoderOptions, 'simd'>): Promise<AudioDecoder | AsyncAudioDecoder>;
}
