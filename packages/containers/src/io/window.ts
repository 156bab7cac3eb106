import type { Source } from './source';

const WINDOW = 2 ** 16;

/** Wraps a source so that many small reads close together cost one read of it. */
export function windowed(source: Source): Source {
  let window: Uint8Array = new Uint8Array();
  let start = 0;
  return {
    size: source.size,
    async read(offset, length, spare) {
      if (offset >= start && offset + length <= start + window.length) {
        return window.subarray(offset - start, offset - start + length);
      }
      // Reading ahead in a pipe would hold a frame back until the next one arrives.
      if (length >= WINDOW / 2 || source.size === undefined) return source.read(offset, length, spare);
      const bytes = await source.read(offset, WINDOW);
      [window, start] = [bytes, offset];
      return bytes.subarray(0, length);
    },
  };
}
