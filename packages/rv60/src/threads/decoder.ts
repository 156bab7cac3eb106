import type { AsyncDecoder, Frame, PacketInput, ThreadedDecoderOptions, WorkerPool } from '@x/core';
import { Rv60Decoder, type Rv60DecoderOptions } from '../decoder';
import { splitPacket } from '../syntax/packet';
import { Pipeline } from './pipeline';

/** Below this, a frame is decoded in about the time that its messages would take. */
const FEWEST_PIXELS = 400_000;

/** The size of a packet's picture, unless its header is damaged. */
function pixelsIn({ data }: PacketInput): number | undefined {
  try {
    const { width, height } = splitPacket(data).header;
    return width * height;
  } catch {
    return undefined;
  }
}

/**
 * An `Rv60Decoder` that shares its work with a pool, with the same frames and errors. Frames come out a
 * few calls later. Small pictures are decoded in the calling thread alone.
 */
export class ThreadedRv60Decoder implements AsyncDecoder {
  private readonly options: Rv60DecoderOptions & ThreadedDecoderOptions;
  private readonly pool: WorkerPool;
  private decoder: Pipeline | Rv60Decoder | undefined;

  constructor(options: Rv60DecoderOptions & ThreadedDecoderOptions, pool: WorkerPool) {
    this.options = { ...options };
    this.pool = pool;
  }

  /** Takes one packet, and returns earlier frames. An error comes from the call that brings its packet. */
  async decode(packet: PacketInput): Promise<Frame[]> {
    if (!this.decoder) {
      const { width = 0, height = 0 } = this.options;
      const isLarge = (pixelsIn(packet) ?? width * height) >= FEWEST_PIXELS;
      this.decoder =
        isLarge && this.pool.size > 1 ? new Pipeline(this.options, this.pool) : new Rv60Decoder(this.options);
    }
    return this.decoder.decode(packet);
  }

  /** Returns the remaining frames. */
  async flush(): Promise<Frame[]> {
    return this.decoder?.flush() ?? [];
  }

  /** Frees what it holds in the workers. */
  close(): void {
    if (this.decoder instanceof Pipeline) this.decoder.close();
  }
}
