import { ByteReader, ByteWriter } from '@x/bitio';
import type { Source } from './io/source';

/** Whether `bytes` holds `tag`, one byte a character, at `offset`. */
export function hasTag(bytes: Uint8Array, tag: string, offset = 0): boolean {
  for (let i = 0; i < tag.length; i++) if (bytes[offset + i] !== tag.charCodeAt(i)) return false;
  return true;
}

export function latin1(bytes: Uint8Array): string {
  return new ByteReader(bytes).latin1(bytes.length);
}

/** Text up to its first NUL: UTF-8 if it is valid as such, else one byte a character. */
export function text(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const body = end < 0 ? bytes : bytes.subarray(0, end);
  const utf8 = new TextDecoder().decode(body);
  return utf8.includes('\ufffd') ? latin1(body) : utf8;
}

export function littleReader(bytes: Uint8Array, name: string): ByteReader {
  return new ByteReader(bytes, { littleEndian: true, name });
}

export function littleWriter(): ByteWriter {
  return new ByteWriter({ littleEndian: true });
}

const SCAN_BLOCK = 2 ** 14;
/** The bytes that a scan's test may look at. */
const SCAN_REACH = 16;

/** The first offset from `start` on at which `matches` holds: how readers find their way again after damage. */
export async function scan(
  source: Source,
  start: number,
  matches: (bytes: Uint8Array, at: number) => boolean,
): Promise<number | undefined> {
  for (let offset = start; ; offset += SCAN_BLOCK) {
    const bytes = await source.read(offset, SCAN_BLOCK + SCAN_REACH);
    const end = Math.min(bytes.length, SCAN_BLOCK);
    for (let at = 0; at < end; at++) if (matches(bytes, at)) return offset + at;
    if (bytes.length <= SCAN_BLOCK) return undefined;
  }
}
