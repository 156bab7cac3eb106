import { invalidOption } from '@x/core';
import { blobSource, bytesSource, streamSource, type Source } from './source';
import { urlSource } from './url';

/** Whatever a file can be read from. A string is a URL, which in a browser may be relative. */
export type Input =
  | Source
  | ArrayBufferView
  | ArrayBufferLike
  | Blob
  | URL
  | string
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array>;

/** A source over any {@link Input}. */
export async function toSource(input: Input): Promise<Source> {
  if (typeof input === 'string' || input instanceof URL) {
    if (/^(https?|blob|data):/i.test(String(input)) || 'location' in globalThis) return urlSource(input);
    throw invalidOption(`${String(input)} is no web address; open a path with openFile from @x/containers/node`);
  }
  if (ArrayBuffer.isView(input)) return bytesSource(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  // Tests by shape also hold for objects from another frame or library.
  if (typeof input === 'object' && input !== null) {
    if ('getReader' in input || Symbol.asyncIterator in input) return streamSource(input);
    if ('read' in input && !('fd' in input)) return input;
    if ('byteLength' in input) return bytesSource(new Uint8Array(input));
    if ('arrayBuffer' in input && 'slice' in input) return blobSource(input);
  }
  const kind = Object.prototype.toString.call(input).slice(8, -1);
  throw invalidOption(`the input must be bytes, a Blob, a URL, a stream or a Source, not this ${kind}`);
}
