import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { openDemuxer } from '@x/containers';
import type { Decoder, Frame, Packet, PacketInput } from '@x/core';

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
