/** Where a muxer's bytes go. Awaiting a write is the backpressure. */
export interface Sink {
  /** Appends bytes, which the caller does not change afterwards. */
  write(bytes: Uint8Array): Promise<void>;
  /** Overwrites bytes that were written before. A pipe lacks it, and then headers keep their first values. */
  patch?(offset: number, bytes: Uint8Array): Promise<void>;
  /** Puts bytes in, and moves those from `offset` on behind them. With it, MP4 and MOV get their index first. */
  insert?(offset: number, bytes: Uint8Array): Promise<void>;
}

/** A sink that collects a file in memory. */
export class MemorySink implements Sink {
  private buffer = new Uint8Array(0);
  private length = 0;

  /** What was written so far. */
  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  write(bytes: Uint8Array): Promise<void> {
    const offset = this.length;
    this.length += bytes.length;
    if (this.length > this.buffer.length) {
      const larger = new Uint8Array(Math.max(this.length, 2 * this.buffer.length));
      larger.set(this.buffer);
      this.buffer = larger;
    }
    return this.patch(offset, bytes);
  }

  patch(offset: number, bytes: Uint8Array): Promise<void> {
    this.buffer.set(bytes, offset);
    return Promise.resolve();
  }

  async insert(offset: number, bytes: Uint8Array): Promise<void> {
    const end = this.length;
    await this.write(bytes);
    this.buffer.copyWithin(offset + bytes.length, offset, end);
    await this.patch(offset, bytes);
  }
}

/** A sink over the writer of a web stream. */
export function streamSink(writer: WritableStreamDefaultWriter<Uint8Array>): Sink {
  return { write: (bytes) => writer.write(bytes) };
}
