import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { openDemuxer } from '@x/containers';
import { createFrame, type Decoder, type EncoderOptions, type Frame, type Packet, type PacketInput } from '@x/core';
import { Rv60Encoder } from '@x/rv60/encoder';
import { paint, type Content } from '@x/testkit';

export const VECTORS = fileURLToPath(new URL('vectors/', import.meta.url));

export async function readVector(name: string): Promise<Packet[]> {
  const packets = [];
  for await (const packet of (await openDemuxer(readFileSync(VECTORS + name))).packets()) packets.push(packet);
  return packets;
}

export function decodeAll(decoder: Decoder, packets: PacketInput[]): Frame[] {
  return [...packets.flatMap((packet) => decoder.decode(packet)), ...decoder.flush()];
}

/** Decodes past errors, and returns them beside the frames. */
export function salvage(decoder: Decoder, packets: PacketInput[]) {
  const frames: Frame[] = [];
  const errors: unknown[] = [];
  for (const packet of packets) {
    try {
      frames.push(...decoder.decode(packet));
    } catch (error) {
      errors.push(error);
    }
  }
  return { frames: [...frames, ...decoder.flush()], errors };
}

/** A synthetic clip at 25 frames a second. */
export function makeClip(width: number, height: number, count: number, content: Content = 'scene', seed = 1): Frame[] {
  return Array.from({ length: count }, (_, index) =>
    paint(
      createFrame({ width, height, format: 'I420', timestamp: 40_000 * index, duration: 40_000 }),
      content,
      index,
      seed,
    ),
  );
}

/** Returns the packets, and the frames that the encoder says a decoder will show. */
export function encodeAll(frames: Frame[], options: Partial<EncoderOptions> = {}) {
  const shown: Frame[] = [];
  const encoder = new Rv60Encoder({ ...frames[0], ...options, onReconstruction: (frame) => shown.push(frame) });
  return { packets: [...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()], shown };
}
