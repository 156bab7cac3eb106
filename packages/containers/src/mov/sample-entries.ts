import { BitReader } from '@x/bitio';
import type { AudioConfig } from '@x/core';
import { pcmFrameBytes, sampleBits } from '../audio/pcm';
import { OPUS_RATE } from '../audio/xiph';
import { littleReader } from '../bytes';
import { codePointsOf } from '../cicp';
import { fourccOf } from '../codec-tags';
import { croppedSize, FIELD_ORDER_CODES, isSquare } from '../shape';
import type { MasteringDisplay, VideoConfig } from '../types';
import { box, fields, fullBox, type Child } from './boxes';
import { CHROMATICITY_UNITS, LUMINANCE_UNITS, MDCV_ORDER } from './picture';
import { Descriptor, Lpcm } from './sound';

const DPI_72 = 72 << 16;
const AUDIO_STREAM = 0x15;
const QUICKTIME_PCM: Record<string, string | undefined> = { u8: 'raw ', s8: 'twos', s16be: 'twos', s16: 'sowt' };

function colr({ colorSpace = {}, format }: VideoConfig, isQuickTime: boolean): Child {
  const [primaries, transfer, matrix] = codePointsOf(colorSpace);
  // QuickTime's own kind has no range, so it serves only where the range is the usual one.
  const { fullRange = format === 'I400' } = colorSpace;
  const needsRange = !isQuickTime || fullRange !== (format === 'I400');
  if (!needsRange && !colorSpace.primaries && !colorSpace.transfer && !colorSpace.matrix) return undefined;
  const codes = fields()
    .latin1(needsRange ? 'nclx' : 'nclc')
    .u16(primaries)
    .u16(transfer)
    .u16(matrix);
  return box('colr', needsRange ? codes.u8(fullRange ? 128 : 0) : codes);
}

function mdcv({ primaries, maxLuminance = 0, minLuminance = 0 }: MasteringDisplay): Uint8Array {
  const writer = fields();
  for (const value of MDCV_ORDER.flatMap((name) => primaries?.[name] ?? [0, 0]))
    writer.u16(Math.round(value * CHROMATICITY_UNITS));
  for (const value of [maxLuminance, minLuminance]) writer.u32(Math.round(value * LUMINANCE_UNITS));
  return box('mdcv', writer);
}

export function visualEntry(video: VideoConfig, isQuickTime: boolean): Uint8Array {
  const { codec, crop, pixelAspect, fieldOrder, masteringDisplay, contentLight } = video;
  const header = fields().zeros(6).u16(1).zeros(16).u16(video.width).u16(video.height).u32(DPI_72).u32(DPI_72);
  header
    .u32(0)
    .u16(1)
    .zeros(32)
    .u16(video.format === 'RGBA' ? 32 : 24)
    .u16(-1);
  const { width, height } = croppedSize(video);
  return box(
    codec === 'av1' ? 'av01' : fourccOf(codec),
    header,
    codec === 'av1' && box('av1C', video.description),
    colr(video, isQuickTime),
    fieldOrder &&
      box(
        'fiel',
        fields()
          .u8(2)
          .u8(fieldOrder === 'mixed' ? 0 : FIELD_ORDER_CODES[fieldOrder]),
      ),
    crop &&
      box(
        'clap',
        fields()
          .u32(width)
          .u32(1)
          .u32(height)
          .u32(1)
          .u32(crop.left - crop.right)
          .u32(2)
          .u32(crop.top - crop.bottom)
          .u32(2),
      ),
    pixelAspect &&
      !isSquare(pixelAspect) &&
      box('pasp', fields().u32(pixelAspect.numerator).u32(pixelAspect.denominator)),
    masteringDisplay && mdcv(masteringDisplay),
    contentLight && box('clli', fields().u16(contentLight.maxCll).u16(contentLight.maxFall)),
  );
}

function descriptor(tag: number, body: Uint8Array): Uint8Array {
  const writer = fields().u8(tag);
  for (const shift of [21, 14, 7]) writer.u8(128 | (body.length >> shift));
  return writer
    .u8(body.length & 127)
    .bytes(body)
    .finish();
}

function esds({ codec, sampleRate, description }: AudioConfig): Uint8Array {
  const config = fields()
    .u8(codec === 'aac' ? 0x40 : sampleRate < 32000 ? 0x69 : 0x6b)
    .u8(AUDIO_STREAM)
    .zeros(11);
  if (codec === 'aac' && description) config.bytes(descriptor(Descriptor.DecoderSetup, description));
  const stream = fields().zeros(3).bytes(descriptor(Descriptor.DecoderConfig, config.finish()));
  stream.bytes(descriptor(Descriptor.SyncLayer, Uint8Array.of(2)));
  return fullBox('esds', [0], descriptor(Descriptor.Stream, stream.finish()));
}

/** The fields of an AC-3 frame's header, in another order (ETSI TS 102 366, annex F). */
function dac3(frame: Uint8Array): Uint8Array {
  const bits = new BitReader(frame.subarray(4));
  const [frequency, sizeCode, versionAndService, mode] = [2, 6, 8, 3].map((count) => bits.readBits(count));
  // The mixing levels of the centre and the surround, and the Dolby Surround flag.
  bits.skip((mode & 1 && mode !== 1 ? 2 : 0) + (mode & 4 ? 2 : 0) + (mode === 2 ? 2 : 0));
  return box(
    'dac3',
    fields().u24(
      (frequency << 22) | (versionAndService << 14) | (mode << 11) | (bits.readBit() << 10) | ((sizeCode >> 1) << 5),
    ),
  );
}

function dOps(opusHead: Uint8Array): Uint8Array {
  const head = littleReader(opusHead, 'the OpusHead').skip(9);
  return box(
    'dOps',
    fields().u8(0).u8(head.u8()).u16(head.u16()).u32(head.u32()).u16(head.u16()).bytes(head.bytes(head.remaining)),
  );
}

/** QuickTime's version 2, which holds any PCM. */
function lpcmEntry(audio: AudioConfig): Uint8Array {
  const { sampleFormat: format = '' } = audio;
  const rate = new Uint8Array(8);
  new DataView(rate.buffer).setFloat64(0, audio.sampleRate);
  const flags =
    Lpcm.Packed | (format.endsWith('be') ? Lpcm.BigEndian : 0) | ({ f: Lpcm.Float, s: Lpcm.Signed }[format[0]] ?? 0);
  // The older fields have fixed values, and then comes the size of this entry.
  const header = fields().zeros(6).u16(1).u16(2).zeros(6).u16(3).u16(16).u16(-2).u16(0).u32(0x10000).u32(72);
  header.bytes(rate).u32(audio.numberOfChannels).u32(0x7f000000).u32(sampleBits(audio)).u32(flags);
  return box('lpcm', header.u32(pcmFrameBytes(audio)).u32(1));
}

export function soundEntry(audio: AudioConfig, firstFrame: Uint8Array, isQuickTime: boolean): Uint8Array {
  const { codec, sampleFormat = '', description = new Uint8Array() } = audio;
  const rate = codec === 'opus' ? OPUS_RATE : audio.sampleRate;
  const header = fields()
    .zeros(6)
    .u16(1)
    .zeros(8)
    .u16(audio.numberOfChannels)
    .u16(sampleBits(audio) || 16)
    .u32(0);
  header.u16(rate > 0xffff ? 0 : rate).u16(0);
  if (codec === 'ac3') return box('ac-3', header, dac3(firstFrame));
  if (codec === 'opus') return box('Opus', header, dOps(description));
  if (codec === 'flac') return box('fLaC', header, fullBox('dfLa', [0], description.subarray(4)));
  if (codec === 'aac' || codec === 'mp3')
    return codec === 'mp3' && isQuickTime ? box('.mp3', header) : box('mp4a', header, esds(audio));
  if (codec !== 'pcm') return box(codec, header);
  if (isQuickTime) {
    const type = QUICKTIME_PCM[sampleFormat];
    return type && rate <= 0xffff ? box(type, header) : lpcmEntry(audio);
  }
  const pcmC = fullBox(
    'pcmC',
    [0],
    fields()
      .u8(sampleFormat.endsWith('be') ? 0 : 1)
      .u8(sampleBits(audio)),
  );
  return box(sampleFormat.startsWith('f') ? 'fpcm' : 'ipcm', header, pcmC);
}
