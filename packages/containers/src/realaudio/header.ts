import { ByteReader } from '@x/bitio';
import type { AudioConfig } from '@x/core';
import { aacConfigFromAdts, parseAacConfig } from '../audio/aac';
import { audioTrack } from '../audio/track';
import { unlessDamaged } from '../damage';
import type { AudioTrack, OtherTrack } from '../types';

/** A RealAudio stream header (docs/realaudio.md, 1). */
export interface RealAudio {
  track: AudioTrack | OtherTrack;
  interleaver: string;
  /** H, the packets in a run; 0 if there are no runs. */
  runPackets: number;
  /** W, the bytes in a packet. */
  packetBytes: number;
  /** 0 if frames vary in size. */
  frameBytes: number;
  /** In microseconds; 0 if frames tell it themselves. */
  frameDuration: number;
  /** For a bare file: the bytes of sound, and where its four texts begin. */
  dataBytes: number;
  textOffset: number;
}

const CODECS = new Map([
  ['raac', 'aac'],
  ['racp', 'aac'],
  ['dnet', 'ac3'],
  ['atrc', 'atrac3'],
  ['lpcj', 'ra_144'],
  ['28_8', 'ra_288'],
]);
const WITH_SETUP = ['cook', 'atrac3', 'sipr', 'aac'];
/** Bytes and samples in a frame of each flavour. */
const SIPR_FRAMES = [
  [29, 288],
  [19, 144],
  [37, 480],
  [20, 160],
];
const MAX_RUN_BYTES = 2 ** 22;
const [COOK_MULTICHANNEL, ADTS_SETUP] = [2, 1];

/** Version 3, which Matroska stores without a header. */
export function realAudio1(dataBytes = 0): RealAudio {
  const track = audioTrack({ codec: 'ra_144', sampleRate: 8000, numberOfChannels: 1, frameBytes: 20 });
  const frames = { packetBytes: 1000, frameBytes: 20, frameDuration: 20_000 };
  return { track, interleaver: 'Int0', runPackets: 0, ...frames, dataBytes, textOffset: 22 };
}

/** The samples that a Cook frame gives in each channel. The setup sums them over its first element's channels. */
export function cookFrameSamples({ description = new Uint8Array(), numberOfChannels }: AudioConfig): number {
  const setup = new ByteReader(description, { name: "Cook's setup" });
  const [kind, sum] = [setup.u8(), setup.skip(3).u16()];
  if (kind !== COOK_MULTICHANNEL) return sum / numberOfChannels;
  const speakers = setup.skip(10).u32();
  return speakers & (speakers - 1) ? sum / 2 : sum;
}

function isSound({ interleaver, runPackets, packetBytes, frameBytes, frameDuration, track }: RealAudio): boolean {
  if (interleaver === 'Int0') return track.codec === 'ac3' || (frameBytes > 0 && frameDuration > 0);
  if (interleaver.startsWith('vbr')) return track.codec === 'aac' && 'description' in track;
  const run = runPackets * packetBytes;
  if (!(run > 0 && run <= MAX_RUN_BYTES && frameBytes > 0 && frameDuration > 0)) return false;
  if (interleaver === 'genr') return packetBytes % frameBytes === 0;
  if (interleaver === 'Int4') return runPackets % 2 === 0 && runPackets * frameBytes === 2 * packetBytes;
  return interleaver === 'sipr';
}

function parse(reader: ByteReader): RealAudio | undefined {
  const version = reader.skip(4).u16();
  if (version === 3) return realAudio1(reader.remaining >= 16 ? reader.skip(12).u32() : 0);
  if (version !== 4 && version !== 5) return undefined;
  const [flavour, unit, dataBytes] = [reader.skip(16).u16(), reader.u32(), reader.u32()];
  const [height, packetBytes, genrBytes] = [reader.skip(8).u16(), reader.u16(), reader.u16()];
  const [sampleRate, numberOfChannels] = [reader.skip(version === 4 ? 2 : 8).u16(), reader.skip(4).u16()];
  const [interleaver, tag] = [0, 1].map(() => reader.skip(version === 4 ? 1 : 0).latin1(4));
  const codec = CODECS.get(tag.toLowerCase()) ?? tag.toLowerCase();
  const config: AudioConfig = { codec, sampleRate, numberOfChannels };
  const frame = unlessDamaged(() => {
    // A stream with an interleaving pattern of its own is not read.
    if (reader.skip(3).bytes(version - 4)[0]) return undefined;
    if (WITH_SETUP.includes(codec)) config.description = reader.bytes(reader.u32());
    if (codec === 'cook') return [genrBytes, cookFrameSamples(config)];
    if (codec === 'sipr') return SIPR_FRAMES.at(flavour);
    return codec === 'atrac3'
      ? [genrBytes, 1024]
      : codec === 'ra_288'
        ? [unit, 160]
        : codec === 'ra_144'
          ? [20, 160]
          : [0, 0];
  });
  if (codec === 'aac' && config.description) {
    const [type, rest] = [config.description[0], config.description.subarray(1)];
    config.description = type === ADTS_SETUP ? aacConfigFromAdts(rest) : rest;
    config.numberOfChannels ||= parseAacConfig(config.description).channels ?? 0;
  }
  const [frameBytes, samples] = frame ?? [0, 0];
  const header: RealAudio = {
    track: audioTrack({ ...config, frameBytes: frameBytes || undefined }),
    interleaver,
    runPackets: ['genr', 'Int4', 'sipr'].includes(interleaver) ? height : 0,
    packetBytes,
    frameBytes,
    frameDuration: (samples * 1e6) / sampleRate,
    dataBytes,
    textOffset: 69,
  };
  return frame && isSound(header) ? header : { ...header, track: audioTrack(config, { readable: false }) };
}

/** A header that we cannot read gives a track that is only described. */
export function parseRealAudio(bytes: Uint8Array): RealAudio {
  const header = unlessDamaged(() => parse(new ByteReader(bytes)));
  return header ?? { ...realAudio1(), track: { type: 'audio', codec: 'realaudio' } };
}
