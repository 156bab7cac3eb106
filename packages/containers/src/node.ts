import { readSync, writeFileSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import type { Sink } from './io/sink';
import { streamSource, type Source } from './io/source';
import { openDemuxer } from './open-lazily';
import type { MediaDemuxer, OpenOptions } from './types';

/** Something that holds a file open. */
export interface Closable {
  close(): Promise<void>;
}

/** How a {@link fileSource} reads. */
export interface FileSourceOptions {
  /** Read on the calling thread, which is quicker, for a program that has nothing else to do meanwhile. */
  blocking?: boolean;
}

/** In milliseconds: even a blocking source lets the event loop turn this often, so that signals are heard. */
const LONGEST_BLOCKING = 50;

/** A source over a file. A named pipe or a device is read forwards only. */
export async function fileSource(path: string | URL, { blocking }: FileSourceOptions = {}): Promise<Source & Closable> {
  const file = await open(path, 'r');
  const close = (): Promise<void> => file.close();
  const stats = await file.stat();
  if (!stats.isFile()) return { ...streamSource(file.createReadStream({ autoClose: false })), close };
  let turned = Date.now();
  async function readSome(bytes: Uint8Array, position: number): Promise<number> {
    if (blocking && Date.now() - turned < LONGEST_BLOCKING) return readSync(file.fd, bytes, 0, bytes.length, position);
    const { bytesRead } = await file.read(bytes, 0, bytes.length, position);
    turned = Date.now();
    return bytesRead;
  }
  return {
    size: stats.size,
    close,
    async read(offset, length, spare) {
      const size = Math.max(0, Math.min(length, stats.size - offset));
      const bytes = spare && spare.length >= size ? spare.subarray(0, size) : new Uint8Array(size);
      for (let done = 0; done < bytes.length;) {
        const bytesRead = await readSome(bytes.subarray(done, done + 2 ** 30), offset + done);
        if (bytesRead === 0) return bytes.subarray(0, done);
        done += bytesRead;
      }
      return bytes;
    },
  };
}

/** `openDemuxer` for a path. Close the result afterwards. */
export async function openFile(
  path: string | URL,
  options: OpenOptions & FileSourceOptions = {},
): Promise<MediaDemuxer & Closable> {
  const source = await fileSource(path, options);
  try {
    return { ...(await openDemuxer(source, options)), close: () => source.close() };
  } catch (error) {
    await source.close();
    throw error;
  }
}

async function writeAll(file: FileHandle, bytes: Uint8Array, offset: number | null): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, offset === null ? null : offset + done)).bytesWritten;
  }
}

const MOVE_BYTES = 2 ** 22;

/** Moves the file's end away, last part first. It reads through a handle of its own, since `file` only writes. */
async function insert(file: FileHandle, reader: FileHandle, offset: number, bytes: Uint8Array): Promise<void> {
  const { size } = await file.stat();
  // An append, so that later writes go on at the new end.
  await writeAll(file, bytes, null);
  const buffer = new Uint8Array(Math.min(MOVE_BYTES, size));
  for (let end = size; end > offset; end -= MOVE_BYTES) {
    const start = Math.max(offset, end - MOVE_BYTES);
    const { bytesRead } = await reader.read(buffer, 0, end - start, start);
    if (bytesRead < end - start) throw new Error('the file was cut while it was being written');
    await writeAll(file, buffer.subarray(0, bytesRead), start + bytes.length);
  }
  await writeAll(file, bytes, offset);
}

/** A sink that creates or replaces a file. `flags` are those of `fs.open`, and `blocking` is as for a source. */
export async function fileSink(
  path: string | URL,
  flags = 'w',
  { blocking }: FileSourceOptions = {},
): Promise<Sink & Closable> {
  const file = await open(path, flags);
  const isFile = (await file.stat()).isFile();
  const reader = isFile && !flags.startsWith('a') ? await open(path, 'r').catch(() => undefined) : undefined;
  const sink: Sink & Closable = {
    write: async (bytes) => (blocking && isFile ? writeFileSync(file.fd, bytes) : writeAll(file, bytes, null)),
    close: async () => void (await Promise.all([file.close(), reader?.close()])),
  };
  if (isFile) sink.patch = (offset, bytes) => writeAll(file, bytes, offset);
  if (reader) sink.insert = (offset, bytes) => insert(file, reader, offset, bytes);
  return sink;
}
