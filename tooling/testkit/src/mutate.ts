import type { Random } from './random';

const EDGE_BYTES = [0, 1, 0x7f, 0x80, 0xfe, 0xff];

/** A damaged copy of `original`: flipped bits, extreme numbers, noise, a cut, or a stretch lost or repeated. */
export function mutate(original: Uint8Array, random: Random): Uint8Array {
  let bytes = new Uint8Array(original);
  for (let edits = random.pick([1, 1, 1, 2, 3, 8]); edits > 0 && bytes.length > 0; edits--) {
    // Headers are short and decide the most, so the start gets more than its share.
    const at = random.int(0, Math.min(bytes.length, random.pick([16, 256, Infinity, Infinity])) - 1);
    const end = Math.min(bytes.length, at + random.pick([1, 2, 4, 4, 8, 64, 1024]));
    const kind = random.int(0, 9);
    if (kind < 3) bytes[at] ^= 1 << random.int(0, 7);
    else if (kind < 5) bytes.fill(random.pick(EDGE_BYTES), at, end);
    else if (kind < 7) bytes.set(random.bytes(end - at), at);
    else if (kind === 7) bytes = bytes.slice(0, random.int(0, bytes.length - 1));
    else if (kind === 8) bytes = new Uint8Array(Buffer.concat([bytes.subarray(0, at), bytes.subarray(end)]));
    else bytes = new Uint8Array(Buffer.concat([bytes.subarray(0, end), bytes.subarray(at)]));
  }
  return bytes;
}
