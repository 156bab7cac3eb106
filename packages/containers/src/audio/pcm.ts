import { unsupported } from '@x/core';
import type { AudioConfig, AudioDecoder, AudioSamples, PacketInput, SampleFormat } from '@x/core';

/** The format with these properties, if there is one. */
export function sampleFormatOf(kind: 's' | 'u' | 'f', bits: number, bigEndian = false): SampleFormat | undefined {
  if (!{ u: [8], s: [8, 16, 24, 32], f: [32, 64] }[kind].includes(bits)) return undefined;
  return `${kind}${bits}${bigEndian && bits > 8 ? 'be' : ''}` as SampleFormat;
}

/** The bits of a stored sample; 0 for a codec that is not PCM, A-law or mu-law. */
export function sampleBits({ codec, sampleFormat }: AudioConfig): number {
  return codec === 'alaw' || codec === 'ulaw' ? 8 : codec === 'pcm' ? parseInt(sampleFormat?.slice(1) ?? '0') : 0;
}

/** The bytes that hold one sample of each channel. */
export function pcmFrameBytes(config: AudioConfig): number {
  return (sampleBits(config) / 8) * config.numberOfChannels;
}

export function pcmSilence(config: AudioConfig, frames: number): Uint8Array {
  const byte = { alaw: 0xd5, ulaw: 0xff }[config.codec] ?? (config.sampleFormat === 'u8' ? 128 : 0);
  return new Uint8Array(frames * pcmFrameBytes(config)).fill(byte);
}

// ITU-T G.711: a sign, three bits of exponent and four of mantissa.
function alaw(byte: number): number {
  const [exponent, mantissa] = [((byte ^ 0x55) >> 4) & 7, (byte ^ 0x55) & 15];
  const size = exponent ? (2 * mantissa + 33) << (exponent + 2) : (2 * mantissa + 1) << 3;
  return byte & 128 ? size : -size;
}

function ulaw(byte: number): number {
  const size = ((8 * (~byte & 15) + 132) << ((~byte >> 4) & 7)) - 132;
  return byte & 128 ? size : -size;
}

type ReadSample = (view: DataView, at: number, little: boolean) => number;

const READERS: Record<string, ReadSample | undefined> = {
  alaw: (view, at) => alaw(view.getUint8(at)) / 2 ** 15,
  ulaw: (view, at) => ulaw(view.getUint8(at)) / 2 ** 15,
  u8: (view, at) => view.getUint8(at) / 128 - 1,
  s8: (view, at) => view.getInt8(at) / 128,
  s16: (view, at, little) => view.getInt16(at, little) / 2 ** 15,
  s24: (view, at, little) =>
    (256 * view.getInt16(at + +little, little) + view.getUint8(little ? at : at + 2)) / 2 ** 23,
  s32: (view, at, little) => view.getInt32(at, little) / 2 ** 31,
  f32: (view, at, little) => view.getFloat32(at, little),
  f64: (view, at, little) => view.getFloat64(at, little),
};

/** Decodes `pcm`, `alaw` and `ulaw` tracks. */
export class PcmDecoder implements AudioDecoder {
  private readonly read: ReadSample;

  constructor(private readonly config: AudioConfig) {
    const read = sampleBits(config) && READERS[config.sampleFormat?.slice(0, 3).replace('be', '') ?? config.codec];
    if (!read) throw unsupported(`${config.codec} sound is not PCM of a known format`);
    this.read = read;
  }

  decode({ data, timestamp = 0 }: PacketInput): AudioSamples[] {
    const { sampleRate, numberOfChannels, sampleFormat } = this.config;
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const [step, little] = [pcmFrameBytes(this.config), !sampleFormat?.endsWith('be')];
    const numberOfFrames = Math.floor(data.length / step);
    const planes = Array.from({ length: numberOfChannels }, (_, channel) => {
      const plane = new Float32Array(numberOfFrames);
      const first = (channel * step) / numberOfChannels;
      for (let i = 0; i < numberOfFrames; i++) plane[i] = this.read(view, first + i * step, little);
      return plane;
    });
    return [{ sampleRate, numberOfChannels, numberOfFrames, timestamp, planes }];
  }

  flush(): AudioSamples[] {
    return [];
  }

  reset(): void {
    // Nothing carries over from one packet to the next.
  }
}
