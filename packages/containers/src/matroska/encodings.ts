import { concatBytes } from '@x/bitio';
import { checkPacketSize, CodecError, invalidData, unsupported, type Limits } from '@x/core';
import type { Unpack } from '../entries';
import { Id, type Element } from './ebml';

const [ZLIB, HEADER_STRIPPING] = [0, 3];
const [FRAMES, CODEC_PRIVATE] = [1, 2];

/** What a track's ContentEncodings have done to its frames. */
export interface Encoding {
  /** The bytes stripped from the start of each frame, as mkvmerge once did by default. */
  prefix?: Uint8Array;
  unpack?: Unpack;
  /** Why the frames cannot be read. */
  refusal?: CodecError;
}

async function inflate(data: Uint8Array, limits: Limits | undefined): Promise<Uint8Array> {
  const reader = new Blob([data.slice()]).stream().pipeThrough(new DecompressionStream('deflate')).getReader();
  const parts: Uint8Array[] = [];
  try {
    for (let size = 0, next = await reader.read(); !next.done; next = await reader.read()) {
      parts.push(next.value);
      checkPacketSize((size += next.value.length), limits);
    }
  } catch (error) {
    await reader.cancel().catch(() => undefined);
    throw error instanceof CodecError ? error : invalidData('a compressed Matroska block is damaged');
  }
  return concatBytes(parts);
}

/** Returns the encoding of the frames, and the CodecPrivate without its own. */
export async function parseEncodings(entry: Element, limits?: Limits): Promise<[Encoding, Uint8Array]> {
  let setup = entry.child(Id.CodecPrivate).body;
  // mkvmerge leaves an empty one where it found no header to strip.
  const encodings = [...entry.child(Id.ContentEncodings).all(Id.ContentEncoding)].filter(({ body }) => body.length > 0);
  if (encodings.length === 0) return [{}, setup];
  const compression = encodings[0].child(Id.ContentCompression);
  const algorithm = compression.uint(Id.ContentCompAlgo) ?? ZLIB;
  if (
    encodings.length > 1 ||
    encodings[0].uint(Id.ContentEncodingType) ||
    (algorithm !== ZLIB && algorithm !== HEADER_STRIPPING)
  ) {
    return [{ refusal: unsupported('the Matroska track is encrypted, or compressed with bzip2 or LZO') }, setup];
  }
  const prefix = compression.child(Id.ContentCompSettings).body;
  const scope = encodings[0].uint(Id.ContentEncodingScope) ?? FRAMES;
  if (scope & CODEC_PRIVATE && setup.length > 0) {
    setup = algorithm === ZLIB ? await inflate(setup, limits) : concatBytes([prefix, setup]);
  }
  if (!(scope & FRAMES)) return [{}, setup];
  return [algorithm === ZLIB ? { unpack: (data) => inflate(data, limits) } : { prefix }, setup];
}
