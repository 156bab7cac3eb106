import type { Source } from '@x/containers/lazy';

const BLOCK = 2 ** 17;
const MOST_BLOCKS = 128;
/** While blocks are read in order, so many are fetched before they are needed. */
const AHEAD = 3;

/** Keeps the latest blocks of a remote file, so that pictures and sound, which are read apart, fetch it only once. */
export function cachedSource(source: Source): Source {
  const { size = Infinity } = source;
  const blocks = new Map<number, Promise<Uint8Array>>();

  function fetchBlock(index: number): Promise<Uint8Array> {
    const block = blocks.get(index) ?? source.read(index * BLOCK, BLOCK);
    // The map's order is that of last use. A block that failed is fetched again when it is next needed.
    blocks.delete(index);
    blocks.set(index, block);
    block.catch(() => blocks.delete(index));
    if (blocks.size > MOST_BLOCKS) blocks.delete(blocks.keys().next().value as number);
    return block;
  }

  return {
    size: source.size,
    async read(offset, length) {
      const end = Math.min(offset + length, size);
      if (end <= offset) return new Uint8Array();
      const [first, last] = [Math.floor(offset / BLOCK), Math.floor((end - 1) / BLOCK)];
      const isInOrder = blocks.has(first - 1);
      const wanted = Array.from({ length: last + 1 - first }, (_, i) => fetchBlock(first + i));
      for (let i = last + 1; isInOrder && i <= last + AHEAD && i * BLOCK < size; i++) void fetchBlock(i);
      const parts = await Promise.all(wanted);
      if (parts.length === 1) return parts[0].subarray(offset - first * BLOCK, end - first * BLOCK);
      const joined = new Uint8Array(parts.length * BLOCK);
      parts.forEach((part, i) => joined.set(part, i * BLOCK));
      return joined.subarray(offset - first * BLOCK, end - first * BLOCK);
    },
  };
}
