import { unsupported } from '@x/core';

/** Bytes that can be read by range. */
export interface Source {
  /** Undefined for a pipe, which can only be read forwards. */
  size: number | undefined;
  /**
   * Returns `length` bytes, or fewer only at the end. They stay valid and must not be changed. A source may put them in
   * `spare`, and then they are valid until that is passed again.
   */
  read(offset: number, length: number, spare?: Uint8Array): Promise<Uint8Array>;
}

/** A source over bytes in memory. */
export function bytesSource(bytes: Uint8Array): Source {
  return { size: bytes.length, read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)) };
}

/** A source over a `Blob` or `File`. */
export function blobSource(blob: Blob): Source {
  return {
    size: blob.size,
    read: async (offset, length) => new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer()),
  };
}

type Pull = () => Promise<{ done: true } | { done?: false; value: Uint8Array }>;

/** A web stream goes by its reader, since Safari cannot iterate over one. */
function puller(stream: AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>): Pull {
  if ('getReader' in stream) {
    const reader = stream.getReader();
    return () => reader.read();
  }
  const iterator = stream[Symbol.asyncIterator]();
  return () => iterator.next();
}

/** How far behind its latest read a pipe can be read again: enough to recognise a file and then open it. */
const LOOK_BACK = 2 ** 20;

/** A source over a pipe, such as standard input or the body of a response. */
export function streamSource(stream: AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>): Source {
  const pull = puller(stream);
  const chunks: Uint8Array[] = [];
  let start = 0;
  let end = 0;
  return {
    size: undefined,
    async read(offset, length) {
      if (offset < start) throw unsupported('this file cannot be read from a pipe, because it needs seeking');
      for (;;) {
        for (; chunks.length > 0 && start + chunks[0].length <= offset - LOOK_BACK; chunks.shift())
          start += chunks[0].length;
        const next = end < offset + length ? await pull() : undefined;
        if (!next || next.done) break;
        chunks.push(next.value);
        end += next.value.length;
      }
      const bytes = new Uint8Array(Math.max(0, Math.min(length, end - offset)));
      let at = start - offset;
      for (const chunk of chunks) {
        if (at < bytes.length && at + chunk.length > 0) {
          bytes.set(chunk.subarray(Math.max(0, -at), bytes.length - at), Math.max(0, at));
        }
        at += chunk.length;
      }
      return bytes;
    },
  };
}
