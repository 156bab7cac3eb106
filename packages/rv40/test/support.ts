import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { openDemuxer } from '@x/containers';
import { Rv40Decoder } from '@x/rv40';
import { frameMd5, onPath } from '@x/testkit';

export const vector = (name: string) => fileURLToPath(new URL(`vectors/${name}`, import.meta.url));

export async function read(path: string) {
  const demuxer = await openDemuxer(readFileSync(path));
  const packets = [];
  for await (const packet of demuxer.packets({ onDamage() {} })) packets.push(packet);
  return { video: demuxer.video, packets };
}

/** What is compared of a frame. */
export const summary = (frame) => ({
  md5: frameMd5(frame),
  timestamp: frame.timestamp,
  concealed: frame.concealed,
  report: frame.report,
});

/** The summary of each frame, and the errors on the way. */
export function decode({ video, packets }, options = {}) {
  const decoder = new Rv40Decoder({ ...video, reuseFrames: true, ...options });
  const errors = [];
  const attempt = (packet) => {
    try {
      return decoder.decode(packet).map(summary);
    } catch (error) {
      errors.push(error);
      return [];
    }
  };
  const frames = onPath(options.simd ?? true, () => packets.flatMap(attempt));
  return { frames: [...frames, ...decoder.flush().map(summary)], errors };
}

/** A packet's fragments. */
export function fragmentsOf({ data }) {
  const count = data[0] + 1;
  const view = new DataView(data.buffer, data.byteOffset);
  const offsets = Array.from({ length: count }, (_, i) => 1 + 8 * count + view.getUint32(5 + 8 * i, true));
  return offsets.map((offset, i) => data.slice(offset, offsets[i + 1]));
}

/** A packet with other fragments. */
export function withFragments(packet, fragments: Uint8Array[], isBigEndian = false) {
  const table = Buffer.alloc(1 + 8 * fragments.length);
  table[0] = fragments.length - 1;
  fragments.reduce((offset, { length }, i) => {
    table[isBigEndian ? 'writeUInt32BE' : 'writeUInt32LE'](1, 1 + 8 * i);
    table[isBigEndian ? 'writeUInt32BE' : 'writeUInt32LE'](offset, 5 + 8 * i);
    return offset + length;
  }, 0);
  return { ...packet, data: Buffer.concat([table, ...fragments]) };
}
