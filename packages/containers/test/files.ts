// Small files of our own making, and ways to read them.
import { Random } from '@x/testkit';
import { MemorySink, openDemuxer } from '../src';

export const SNOW = { codec: 'snow', width: 32, height: 16, frameRate: { numerator: 25, denominator: 1 } };

/** Noise that starts as Snow's key and inter frames do. */
export function fakePackets(count = 12, keyInterval = 4) {
  const random = new Random(count);
  return Array.from({ length: count }, (_, i) => {
    const key = i % keyInterval === 0;
    const data = Uint8Array.of(key ? 0xd0 : 0x10, i, ...random.bytes(random.int(40, 90)));
    return { data, key, timestamp: 40_000 * i, duration: 40_000 };
  });
}

export const AV1 = { ...SNOW, codec: 'av1' };

/** A grey key frame, and repeats of it. */
export function av1Packets(count) {
  const [key, inter] = [
    '12000a0a000000021ffcdaf90040320c100096800002000000004a80',
    '120032123003c080000006c000000280002000d7bdc0',
  ];
  return fakePackets(count, Infinity).map((packet) => ({
    ...packet,
    data: Buffer.from(packet.key ? key : inter, 'hex'),
  }));
}

export async function mux(Muxer, packets, video = SNOW, settings = {}) {
  const sink = new MemorySink();
  const muxer = Object.assign(new Muxer(sink, video), settings);
  for (const packet of packets) await muxer.write(packet);
  await muxer.finish();
  return Buffer.from(sink.bytes);
}

const copied = (packet) => ({ ...packet, data: new Uint8Array(packet.data) });

/** Reads video and sound in one pass. */
export async function demux(input, options = {}) {
  const demuxer = await openDemuxer(input, options);
  const [packets, damage, sound, soundDamage] = [[], [], [], []];
  const listeners = {
    onDamage: (error) => damage.push(error.message),
    onAudio: (packet) => void sound.push(copied(packet)),
    onAudioDamage: (error) => soundDamage.push(error.message),
  };
  for await (const packet of demuxer.packets({ ...options, ...listeners })) packets.push(copied(packet));
  return { ...demuxer, packets, damage, sound, soundDamage };
}

export async function soundOf(input, options = {}) {
  const [demuxer, sound] = [await openDemuxer(input, options), []];
  for await (const packet of demuxer.audioPackets({ onDamage: () => {}, ...options })) sound.push(copied(packet));
  return sound;
}

export async function* inPieces(bytes, size = 7) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export function u32(...values) {
  return Buffer.from(Uint32Array.from(values).buffer);
}

export function bytes(...parts) {
  return Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
}

export function chunk(id, ...parts) {
  const body = bytes(...parts);
  return bytes(id, u32(body.length), body, Buffer.alloc(body.length & 1));
}
