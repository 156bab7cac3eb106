import { moved } from '@x/core';
import type { AsyncDecoder, Frame, PacketInput, Remote, WorkerPool } from '@x/core';
import { Sequence, type Btic1hDecoderOptions } from '../decoding/sequence';
import type { ParsedFrame } from '../decoding/workspace';
import { parserService, type Parser } from './parser';

/** A smaller packet is parsed sooner than it is posted. */
const WORTH_POSTING = 2 ** 13;
const PACKETS_PER_WORKER = 3;

interface Waiting {
  packet: Partial<PacketInput>;
  index: number;
  /** Called when its turn comes. */
  parsed: () => Promise<ParsedFrame> | ParsedFrame | undefined;
}

/**
 * Decodes BTIC1H with the parsing in workers, sliced or not: only painting depends on the frame before, and it is the
 * smaller part. Frames, and errors, come a few packets late. It does not `inspect`.
 */
export class ThreadedBtic1hDecoder implements AsyncDecoder {
  private readonly options: Btic1hDecoderOptions;
  private readonly pool: WorkerPool;
  private readonly sequence: Sequence;
  private readonly parsers: Remote<Parser>[] = [];
  private readonly waiting: Waiting[] = [];
  private readonly spares: Uint8Array[] = [];
  private packetCount = 0;
  private posted = 0;

  constructor(options: Btic1hDecoderOptions, pool: WorkerPool) {
    this.options = { ...options };
    this.pool = pool;
    this.sequence = new Sequence(options);
  }

  /** Takes one packet, and returns the frame of an earlier one once enough are in progress. */
  decode(packet: PacketInput): Promise<Frame[]> {
    const { data, ...details } = packet;
    this.waiting.push({ packet: details, index: this.packetCount++, parsed: this.start(new Uint8Array(data)) });
    return this.waiting.length > PACKETS_PER_WORKER * this.pool.size ? this.showOldest() : Promise.resolve([]);
  }

  /** Returns the next of the remaining frames. */
  async flush(): Promise<Frame[]> {
    let frames: Frame[] = [];
    while (frames.length === 0 && this.waiting.length > 0) frames = await this.showOldest();
    return frames;
  }

  /** Frees what it holds in the workers. */
  close(): void {
    for (const parser of this.parsers.splice(0)) parser.close();
  }

  private start(data: Uint8Array): Waiting['parsed'] {
    if (data.length === 0) return () => undefined;
    try {
      const [chunks, mode] = this.sequence.split(data);
      if (data.length < WORTH_POSTING) return () => this.sequence.workspace.parse(chunks, mode);
      const { width, height, simd } = this.options;
      const lane = this.posted++ % this.pool.size;
      const parser = (this.parsers[lane] ??= this.pool.open(parserService, { width, height, simd }, lane));
      const spare = this.spares.pop();
      const answer = parser.call('parse', moved({ data, mode, spare }, spare ? [data, spare] : [data]));
      return async () => {
        const parsed = await answer;
        // It is painted before the next packet is posted.
        this.spares.push(new Uint8Array(parsed.color.buffer));
        return parsed;
      };
    } catch (error) {
      return () => {
        throw error;
      };
    }
  }

  private async showOldest(): Promise<Frame[]> {
    const [{ packet, index, parsed }] = this.waiting.splice(0, 1);
    try {
      return this.sequence.show(await parsed(), packet);
    } catch (error) {
      throw this.sequence.lose(error, index);
    }
  }
}
