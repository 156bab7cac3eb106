import type { AsyncDecoder, Frame, PacketInput, ThreadedDecoderOptions, WorkerPool } from '@x/core';
import { Lifecycle } from '@x/core/kit';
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
  private readonly lifecycle: Lifecycle;
  private decoder: Pipeline | Rv60Decoder | undefined;

  constructor(options: Rv60DecoderOptions & ThreadedDecoderOptions, pool: WorkerPool) {
    this.options = { ...options };
    this.lifecycle = new Lifecycle(pool, { role: 'decoder', outlivesWorkers: true });
  }

  /** Takes one packet, and returns earlier frames. An error comes from the call that brings its packet. */
  decode(packet: PacketInput): Promise<Frame[]> {
    return this.lifecycle.run(() => (this.decoder ??= this.decoderFor(packet)).decode(packet));
  }

  /** Returns the remaining frames. */
  flush(): Promise<Frame[]> {
    return this.lifecycle.run(() => this.decoder?.flush() ?? []);
  }

  /** Frees what it holds in the workers. */
  close(): void {
    this.lifecycle.close();
  }

  private decoderFor(first: PacketInput): Pipeline | Rv60Decoder {
    const { options, lifecycle } = this;
    const { width = 0, height = 0 } = options;
    const isLarge = (pixelsIn(first) ?? width * height) >= FEWEST_PIXELS;
    return isLarge && lifecycle.size > 1 ? new Pipeline(options, lifecycle) : new Rv60Decoder(options);
  }
}
