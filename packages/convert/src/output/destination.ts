import { MemorySink, type Sink } from '@x/containers/lazy';
import type { OutputOptions } from '../options';

/** Runs `write` on the sink that the options name, and returns the bytes if that is memory. */
export async function writeTo(
  { sink, sequence }: OutputOptions,
  write: (sink: Sink) => Promise<void>,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  if (!sink) {
    const memory = new MemorySink();
    await write(memory);
    return sequence ? undefined : memory.bytes;
  }
  if (!('getWriter' in sink)) return write(sink).then(() => undefined);
  const writer = sink.getWriter();
  try {
    await write({ write: (bytes) => writer.write(bytes) });
  } catch (error) {
    await writer.abort(error).catch(() => undefined);
    throw error;
  }
  await writer.close();
  return undefined;
}
