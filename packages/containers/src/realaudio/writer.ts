// Sound for RealMedia (docs/realaudio.md, 9). Every packet is one frame, so a file can start and end at any frame.
import { ByteWriter } from '@x/bitio';
import type { AudioConfig } from '@x/core';

const AUDIO_SPECIFIC_CONFIG = 2;
/** The bytes of a version 5 header that its own size field counts. */
const HEADER_BYTES = 78;

export function realAudioBytes(audio: AudioConfig, bytesPerSecond: number): Uint8Array {
  const { codec, sampleRate, numberOfChannels, frameBytes = 0, description = [] } = audio;
  const setup = codec === 'aac' ? [AUDIO_SPECIFIC_CONFIG, ...description] : description;
  const writer = new ByteWriter().latin1('.ra\xfd').u16(5).u16(0).latin1('.ra5').u32(16).u16(5).u32(HEADER_BYTES);
  writer
    .u16(0)
    .u32(frameBytes)
    .u32(0)
    .u32(Math.round(60 * bytesPerSecond))
    .u32(0);
  writer.u16(1).u16(frameBytes).u16(frameBytes).u32(0);
  writer.u16(sampleRate).u16(0).u16(sampleRate).u16(0).u16(16).u16(numberOfChannels);
  return writer
    .latin1(codec === 'aac' ? 'vbrsraac' : 'genrcook')
    .u8(1)
    .u8(7)
    .u16(0)
    .u32(setup.length)
    .bytes(setup)
    .finish();
}

export function realAudioPayload({ codec }: AudioConfig, frame: Uint8Array): Uint8Array {
  return codec === 'aac' ? new ByteWriter().u16(16).u16(frame.length).bytes(frame).finish() : frame;
}
