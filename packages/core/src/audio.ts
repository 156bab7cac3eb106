import type { PacketInput } from './codec';

/** How PCM stores a sample: unsigned, signed or float, its bits, and `be` if it is big-endian. Channels are interleaved. */
export type SampleFormat = 'u8' | 's8' | `${'s16' | 's24' | 's32' | 'f32' | 'f64'}${'' | 'be'}`;

/** What a decoder or a muxer needs to know of sound. A container's audio track fits as it is. */
export interface AudioConfig {
  /** The usual short name in lower case: `cook`, `aac`, `mp3`, `ac3`, `opus`, `vorbis`, `flac`, `pcm`, `alaw`, `ulaw`. */
  codec: string;
  sampleRate: number;
  numberOfChannels: number;
  /** The codec's setup as WebCodecs has it, such as AAC's AudioSpecificConfig or the OpusHead. */
  description?: Uint8Array;
  /** The size of every packet, in codecs such as Cook that fix it. */
  frameBytes?: number;
  /** For `pcm`. */
  sampleFormat?: SampleFormat;
}

/** Decoded sound, as WebCodecs' `f32-planar`. It is plain data, so it can be posted to a worker. */
export interface AudioSamples {
  sampleRate: number;
  numberOfChannels: number;
  /** The samples in each channel. */
  numberOfFrames: number;
  /** Presentation time of the first sample, in microseconds. */
  timestamp: number;
  /** One for each channel, in WAV's order, with samples from -1 to 1. */
  planes: Float32Array[];
}

/** Packets of one codec frame each go in; samples come out. A damaged packet throws a `CodecError`, and decoding can go on. */
export interface AudioDecoder {
  /** Returns nothing while the codec's delay lasts. The packet's bytes are not kept. */
  decode(packet: PacketInput): AudioSamples[];
  /** Returns the samples still held. */
  flush(): AudioSamples[];
  /** Forgets all packets, as after a seek. */
  reset(): void;
}
