// What containers need to know of Opus (RFC 6716, 7845), Vorbis and FLAC (RFC 9639).
import { concatBytes } from '@x/bitio';
import type { AudioConfig } from '@x/core';
import { hasTag } from '../bytes';

export const OPUS_RATE = 48000;
const STREAM_INFO_BYTES = 34;

/** How much an Opus decoder drops from the start, in microseconds; 0 for other codecs. */
export function preSkip({ codec, description }: AudioConfig): number {
  return codec === 'opus' && description ? ((description[10] + 256 * description[11] || 0) * 1e6) / OPUS_RATE : 0;
}

export function withPreSkip(opus: AudioConfig, microseconds: number): AudioConfig {
  const description = Uint8Array.from(opus.description ?? []);
  const samples = Math.min(Math.round((microseconds * OPUS_RATE) / 1e6), 0xffff);
  description.set([samples & 255, samples >> 8], 10);
  return { ...opus, description };
}

export function opusSamples(packet: Uint8Array): number {
  const [mode, code] = [packet[0] >> 3, packet[0] & 3];
  const frame = mode < 12 ? [480, 960, 1920, 2880][mode & 3] : mode < 16 ? 480 << (mode & 1) : 120 << (mode & 3);
  return frame * (code === 3 ? packet[1] & 63 : code ? 2 : 1);
}

/** WebCodecs and Matroska want the start of a FLAC file, where other containers may hold a bare STREAMINFO. */
export function flacDescription(setup: Uint8Array): Uint8Array {
  if (hasTag(setup, 'fLaC')) return setup;
  const blockHeader = setup.length === STREAM_INFO_BYTES ? [0x80, 0, 0, STREAM_INFO_BYTES] : [];
  return concatBytes([new TextEncoder().encode('fLaC'), Uint8Array.from(blockHeader), setup]);
}

export function flacSamples(frame: Uint8Array): number {
  const code = frame[2] >> 4;
  if (code !== 6 && code !== 7) return code < 2 ? 192 * code : code < 6 ? 144 << code : 1 << code;
  // The size follows the frame's number, which is coded as UTF-8 is.
  const at = 4 + Math.max(1, Math.clz32(~frame[4] << 24));
  return 1 + (code === 6 ? frame[at] : 256 * frame[at] + frame[at + 1]) || 0;
}

/**
 * Which modes use long blocks. They end the setup header, so they are read backwards, which spares parsing the
 * codebooks: each is a mapping, 32 zero bits and the flag, and their count stands before them.
 */
function vorbisModes(headers: Uint8Array): number[] {
  const bit = (at: number): number => (headers[at >> 3] >> (at & 7)) & 1;
  const field = (at: number, bits: number): number => (bits ? bit(at) + 2 * field(at + 1, bits - 1) : 0);
  let end = 8 * headers.length - 1;
  while (end > 0 && !bit(end)) end--;
  const flags: number[] = [];
  let modes: number[] = [];
  for (let at = end - 41; at >= 6 && flags.length < 64 && !field(at + 1, 32) && field(at + 33, 8) < 64; at -= 41) {
    flags.unshift(bit(at));
    if (field(at - 6, 6) + 1 === flags.length) modes = [...flags];
  }
  return modes;
}

/** Counts the samples of packets taken in order. Each overlaps the one before, so the first gives none. */
export function vorbisCounter(headers: Uint8Array): (packet: Uint8Array) => number {
  const sizes = headers[headers.findIndex((_, at) => hasTag(headers, '\x01vorbis', at)) + 28];
  const modes = vorbisModes(headers);
  const mask = 2 ** Math.ceil(Math.log2(modes.length || 1)) - 1;
  let previous = 0;
  return (packet) => {
    const size = 1 << (modes[(packet[0] >> 1) & mask] ? sizes >> 4 : sizes & 15);
    const samples = previous && (previous + size) / 4;
    previous = size;
    return samples;
  };
}
