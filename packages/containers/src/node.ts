import { open, type FileHandle } from 'node:fs/promises';
import type { Sink } from './io/sink';
import { streamSource, type Source } from './io/source';

/** Something that holds a file open. */
export interface Closable {
  close(): Promise<void>;
}

/** A source over a file. A named pipe or a device is read forwards only. */
export async function fileSource(path: string | URL): Promise<Source & Closable> {
  const file = await open(path, 'r');
  const close = (): Promise<void> => file.close();
  const stats = await file.stat();
  if (!stats.isFile()) return { ...streamSource(file.createReadStream({ autoClose: false })), close };
  return {
    size: stats.size,
    close,
    async read(offset, length) {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, stats.size - offset)));
      for (let done = 0; done < bytes.length;) {
        const { bytesRead } = await file.read(bytes, done, Math.min(bytes.length - done, 2 ** 30), offset + done);
        if (bytesRead === 0) return bytes.subarray(0, done);
        done += bytesRead;
      }
      return bytes;
    },
  };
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
