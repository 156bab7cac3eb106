import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { paint, type Picture } from './content';
import { onPath } from './wasm-watch';

interface EncoderLike<Frame> {
  encode(frame: Frame): { data: Uint8Array }[];
  flush(): { data: Uint8Array }[];
}

/** Encodes a synthetic clip with a scene cut near its end, on the SIMD path. `blank` makes an empty frame. */
export function encodeClip<Frame extends Picture>(
  open: () => EncoderLike<Frame>,
  blank: (timestamp: number) => Frame,
  length = 20,
): Uint8Array[] {
  return onPath(true, () => {
    const encoder = open();
    const frames = Array.from({ length }, (_, i) => paint(blank(40_000 * i), i < length - 3 ? 'scene' : 'harsh', i));
    return [...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()].map(({ data }) => data);
  });
}

/** Compares the sizes and hashes of named outputs with a file beside the test, which `pnpm pin` renews. */
export async function expectPinned(file: string, outputs: [name: string, packets: Uint8Array[]][]): Promise<void> {
  const lines = outputs.map(([name, packets]) => {
    const hash = createHash('md5');
    for (const packet of packets) hash.update(`${packet.length}:`).update(packet);
    const bytes = packets.reduce((sum, { length }) => sum + length, 0);
    return `${hash.digest('hex')} ${String(bytes).padStart(7)} ${name}\n`;
  });
  await expect(lines.join('')).toMatchFileSnapshot(file);
}
