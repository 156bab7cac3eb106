import type { AsyncDecoder, Frame, PacketInput, Remote, ThreadedDecoderOptions, WorkerPool } from '@x/core';
import { Lifecycle, moved, sharedHeapParts } from '@x/core/kit';
import { FrameParser, type ParsedFrame } from '../decoding/frame-parser';
import { checkSize, Sequence, type Btic1hDecoderOptions } from '../decoding/sequence';
import { Workspace } from '../decoding/workspace';
import { blockGrid } from '../syntax/chunks';
import { copyingTransport, sharedFrameBytes, sharingTransport, type Transport } from './transports';
import { parserService, type Parser } from './parser';

/** A smaller packet is parsed sooner than it is posted. */
const WORTH_POSTING = 2 ** 13;
/** The first packets are parsed here while the workers start. */
const HEAD_START = 10;
/** The calling thread paints every frame, and cannot keep up with more parsers. */
const MOST_LANES = 3;
/** The packets that may wait, on top of two for each worker. They even out frames that take unequal times. */
const SLACK = 8;
/** A longer wait for a worker, in milliseconds, means that this thread has time to parse too. */
const IDLE_WAIT = 0.5;

interface Waiting {
  packet: Partial<PacketInput>;
  index: number;
  /** Called when its turn comes. */
  parsed: () => Promise<ParsedFrame> | ParsedFrame | undefined;
}

/**
 * Decodes BTIC1H with the parsing in workers, sliced or not: only painting depends on the frame before.
 * Frames, and errors, come a few packets late. It does not `inspect`.
 */
export class ThreadedBtic1hDecoder implements AsyncDecoder {
  private readonly lifecycle: Lifecycle;
  private readonly sequence: Sequence;
  private readonly transport: Transport;
  private readonly openParser: (lane: number) => Remote<Parser>;
  private readonly lanes: number;
  /** How many packets may wait. */
  private readonly depth: number;
  private readonly parsers: Remote<Parser>[] = [];
  private readonly waiting: Waiting[] = [];
  private readonly reusesFrames: boolean;
  /** The error that ended a flush which had frames to return first. */
  private readonly unreported: unknown[] = [];
  private packetCount = 0;
  private posted = 0;
  /** How many of the next packets this thread will parse. It takes one whenever it has had to wait. */
  private ownShare = HEAD_START;

  constructor(options: Btic1hDecoderOptions & ThreadedDecoderOptions, pool: WorkerPool) {
    checkSize(options);
    const lifecycle = (this.lifecycle = new Lifecycle(pool, { role: 'decoder', outlivesWorkers: true }));
    const { simd, sharedMemory } = options;
    this.reusesFrames = options.reuseFrames ?? false;
    const grid = blockGrid(options.width, options.height);
    // This thread keeps one core busy.
    this.lanes = Math.min(Math.max(pool.size - 1, 1), MOST_LANES);
    this.depth = SLACK + 2 * this.lanes;
    const painterBytes = Workspace.bytes(grid) + (this.depth + 1) * sharedFrameBytes(grid);
    const capacities = [painterBytes, ...Array<number>(this.lanes).fill(FrameParser.bytes(grid))];
    const parts = sharedMemory ? sharedHeapParts(capacities, simd) : undefined;
    this.sequence = new Sequence(options, parts?.[0]);
    this.transport = parts ? sharingTransport(this.sequence.workspace.heap, grid) : copyingTransport();
    this.openParser = (lane) => lifecycle.open(parserService, { grid, simd, part: parts?.[lane + 1] }, lane);
  }

  /** Takes one packet, and returns the frame of an earlier one once enough are in progress. */
  decode(packet: PacketInput): Promise<Frame[]> {
    return this.lifecycle.run(() => {
      const { data, ...details } = packet;
      this.waiting.push({ packet: details, index: this.packetCount++, parsed: this.start(new Uint8Array(data)) });
      return this.waiting.length > this.depth ? this.showOldest() : [];
    });
  }

  /** Returns the remaining frames, up to a damaged one. With `reuseFrames` they share a canvas, so each call gives one. */
  flush(): Promise<Frame[]> {
    return this.lifecycle.run(() => this.drain());
  }

  /** Frees what it holds in the workers. */
  close(): void {
    this.lifecycle.close();
  }

  private async drain(): Promise<Frame[]> {
    const frames: Frame[] = [];
    if (this.unreported.length > 0) throw this.unreported.pop();
    try {
      while (this.waiting.length > 0 && !(this.reusesFrames && frames.length > 0))
        frames.push(...(await this.showOldest()));
    } catch (error) {
      if (frames.length === 0) throw error;
      this.unreported.push(error);
    }
    return frames;
  }

  private start(data: Uint8Array): Waiting['parsed'] {
    if (data.length === 0) return () => undefined;
    try {
      const [chunks, mode] = this.sequence.split(data);
      const parseHere = (): ParsedFrame => this.sequence.workspace.parse(chunks, mode);
      if (data.length < WORTH_POSTING || this.lifecycle.size === 0) return parseHere;
      while (this.parsers.length < this.lanes) this.parsers.push(this.openParser(this.parsers.length));
      if (this.ownShare === 0) return this.post(data, mode);
      this.ownShare--;
      return parseHere;
    } catch (error) {
      return () => {
        throw error;
      };
    }
  }

  private post(data: Uint8Array, mode: number): Waiting['parsed'] {
    const collect = this.transport(this.parsers[this.posted++ % this.lanes], moved({ data, mode }, [data]));
    return async () => {
      const start = performance.now();
      const parsed = await collect();
      if (performance.now() - start > IDLE_WAIT) this.ownShare = 1;
      return parsed;
    };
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
