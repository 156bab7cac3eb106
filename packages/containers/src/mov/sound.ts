// Audio sample entries, of ISO/IEC 14496-12 and of QuickTime's versions 0 to 2.
import { ByteReader } from '@x/bitio';
import type { AudioConfig, SampleFormat } from '@x/core';
import { AAC_RATES, parseAacConfig } from '../audio/aac';
import { sampleFormatOf } from '../audio/pcm';
import { flacDescription, OPUS_RATE } from '../audio/xiph';
import { littleWriter } from '../bytes';
import { codecName } from '../codec-tags';
import type { Box } from './box';

/** The flags of an `lpcm` entry. */
export const Lpcm = { Float: 1, BigEndian: 2, Signed: 4, Packed: 8 } as const;
export const Descriptor = { Stream: 3, DecoderConfig: 4, DecoderSetup: 5, SyncLayer: 6 } as const;
const OBJECT_TYPES: Record<number, string | undefined> = {
  0x69: 'mp3',
  0x6b: 'mp3',
  0xa5: 'ac3',
  0xa9: 'dts',
  0xdd: 'vorbis',
};
/** The channels of AC-3's coding modes, without the low-frequency one. */
const AC3_CHANNELS = [2, 1, 2, 3, 3, 4, 4, 5];

/** The body of the next descriptor, if it has this tag. */
function descriptor(reader: ByteReader, tag: number): ByteReader | undefined {
  if (reader.remaining < 2 || reader.u8() !== tag) return undefined;
  let length = 0;
  for (let byte = 128; byte > 127; length = 128 * length + (byte & 127)) byte = reader.u8();
  return new ByteReader(reader.bytes(Math.min(length, reader.remaining)), { name: 'the esds box' });
}

function parseEsds(esds: Box): Partial<AudioConfig> {
  const stream = descriptor(esds.reader().skip(4), Descriptor.Stream);
  const flags = stream?.skip(2).u8() ?? 0;
  if (flags & 0x80) stream?.skip(2);
  if (flags & 0x40) stream?.skip(stream.u8());
  if (flags & 0x20) stream?.skip(2);
  const config = stream && descriptor(stream, Descriptor.DecoderConfig);
  if (!config) return {};
  const codec = OBJECT_TYPES[config.u8()] ?? 'aac';
  const setup = descriptor(config.skip(12), Descriptor.DecoderSetup);
  return { codec, description: setup?.bytes(setup.remaining) };
}

/** `dOps` is an OpusHead without its name, and big-endian. */
function opusHead(dOps: Box): Uint8Array {
  const reader = dOps.reader().skip(1);
  const head = littleWriter().latin1('OpusHead').u8(1).u8(reader.u8()).u16(reader.u16()).u32(reader.u32());
  return head.u16(reader.u16()).bytes(reader.bytes(reader.remaining)).finish();
}

function pcmFormat(
  type: string,
  bits: number,
  flags: number,
  find: (type: string) => Box | undefined,
): SampleFormat | undefined {
  if (type === 'lpcm') {
    return sampleFormatOf(
      flags & Lpcm.Float ? 'f' : flags & Lpcm.Signed ? 's' : 'u',
      bits,
      (flags & Lpcm.BigEndian) !== 0,
    );
  }
  const kind = type.startsWith('f') ? 'f' : type === 'raw ' && bits === 8 ? 'u' : 's';
  const pcmC = find('pcmC')?.body;
  if (pcmC) return sampleFormatOf(kind, pcmC[5], !(pcmC[4] & 1));
  return sampleFormatOf(kind, Number(type.slice(2)) || bits, type !== 'sowt' && !find('enda')?.body[1]);
}

export function parseSound(entry: Box, isQuickTime: boolean, timescale: number): AudioConfig {
  const { type } = entry;
  const fields = entry.reader().skip(8);
  const version = fields.u16();
  let [numberOfChannels, bits, sampleRate] = [fields.skip(6).u16(), fields.u16(), fields.skip(4).u32() >>> 16];
  let flags = 0;
  if (version === 1 && isQuickTime) fields.skip(16);
  if (version === 2) {
    const rate = fields.skip(4).bytes(8);
    sampleRate = new DataView(rate.buffer, rate.byteOffset).getFloat64(0);
    [numberOfChannels, bits, flags] = [fields.u32(), fields.skip(4).u32(), fields.u32()];
    fields.skip(8);
  }
  const extensions = entry.after(fields.position);
  const find = (child: string): Box | undefined => extensions.find(child) ?? extensions.find('wave', child);
  // The field cannot hold rates above 65535, and the time scale then stands in.
  if (!sampleRate || (timescale > 0xffff && version < 2 && AAC_RATES.concat(176400, 192000).includes(timescale)))
    sampleRate = timescale;
  const wave = type.startsWith('ms') ? `0x${(256 * type.charCodeAt(2) + type.charCodeAt(3)).toString(16)}` : type;
  const config: AudioConfig = { codec: type === 'raw ' ? 'pcm' : codecName(wave), sampleRate, numberOfChannels };
  const [esds, dOps, dfLa, dac3] = ['esds', 'dOps', 'dfLa', 'dac3'].map(find);
  if (config.codec === 'pcm') config.sampleFormat = pcmFormat(type, bits, flags, find);
  if (esds) Object.assign(config, parseEsds(esds));
  if (dOps)
    Object.assign(config, { description: opusHead(dOps), sampleRate: OPUS_RATE, numberOfChannels: dOps.body[1] });
  if (dfLa) config.description = flacDescription(dfLa.body.subarray(4));
  // Writers often leave two channels in the entry, whatever the codec's own setup says.
  if (dfLa) config.numberOfChannels = ((dfLa.body[20] >> 1) & 7) + 1;
  if (dac3) config.numberOfChannels = AC3_CHANNELS[(dac3.body[1] >> 3) & 7] + ((dac3.body[1] >> 2) & 1);
  if (config.codec === 'aac') config.numberOfChannels = parseAacConfig(config.description).channels ?? numberOfChannels;
  return config;
}
