import { readSync } from 'node:fs';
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
    async read(offset, length) {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, stats.size - offset)));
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

/** A sink that creates or replaces a file. `flags` are those of `fs.open`. */
export async function fileSink(path: string | URL, flags = 'w'): Promise<Sink & Closable> {
  const file = await open(path, flags);
  const sink: Sink & Closable = { write: (bytes) => writeAll(file, bytes, null), close: () => file.close() };
  if ((await file.stat()).isFile()) sink.patch = (offset, bytes) => writeAll(file, bytes, offset);
  return sink;
}
