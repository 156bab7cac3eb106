import {
  moved,
  type AsyncDecoder,
  type DecoderOptions,
  type Frame,
  type PacketInput,
  type Remote,
  type WorkerPool,
} from '@x/core';
import { Rv60Decoder } from '../decoder';
import { timed, type Showing } from '../decoding/sequence';
import { splitPacket } from '../packet';
import { chromaService, lumaService, moving, type ChromaStage, type LumaStage } from './decoder-stages';

/** Below this, a frame is decoded in about the time that its messages would take. */
const FEWEST_PIXELS = 400_000;
/** How many frames may wait for their luma. It evens out frames whose two stages are unequal. */
const DEPTH = 4;

interface Slot {
  frame: Frame | undefined;
  ready: Promise<Frame>;
}

function pixelsIn({ data }: PacketInput): number | undefined {
  try {
    const { width, height } = splitPacket(data).header;
    return width * height;
  } catch {
    return undefined;
  }
}

/** One worker parses and makes chroma, and the other makes luma. The planes never meet, so no picture is shared. */
class Pipeline implements AsyncDecoder {
  private readonly chroma: Remote<ChromaStage>;
  private readonly luma: Remote<LumaStage>;
  private readonly slots = new Map<number, Slot>();
  private readonly due: Showing<Slot>[] = [];

  constructor({ simd, inspect, limits }: DecoderOptions, pool: WorkerPool) {
    this.chroma = pool.open(chromaService, { simd, inspect, limits }, 0);
    this.luma = pool.open(lumaService, { simd }, 1);
  }

  async decode({ data, timestamp, duration }: PacketInput): Promise<Frame[]> {
    const copy = new Uint8Array(data);
    // Waiting for the first stage is what lets an error come from the call that brought its packet.
    const { made, due } = await this.chroma.call('decode', moved({ data: copy, timestamp, duration }, [copy]));
    this.enqueue(due.filter(({ picture }) => picture !== made?.id));
    if (made) {
      const slot: Slot = { frame: undefined, ready: this.luma.call('finish', moving(made, made)) };
      slot.ready.then((frame) => (slot.frame = frame)).catch(() => undefined);
      const isHeld = !due.some(({ picture }) => picture === made.id);
      // A new anchor that is held means that any earlier one is due, or was dropped by a change of size.
      if (isHeld) this.slots.clear();
      this.slots.set(made.id, slot);
      this.enqueue(due.filter(({ picture }) => picture === made.id));
    }
    return this.collect(DEPTH);
  }

  async flush(): Promise<Frame[]> {
    this.enqueue(await this.chroma.call('flush'));
    return this.collect(0);
  }

  close(): void {
    this.chroma.close();
    this.luma.close();
  }

  private enqueue(due: Showing<number>[]): void {
    for (const showing of due) {
      this.due.push({ ...showing, picture: this.slots.get(showing.picture) as Slot });
      this.slots.delete(showing.picture);
    }
  }

  private async collect(depth: number): Promise<Frame[]> {
    const frames: Frame[] = [];
    while (this.due.length > depth || this.due.at(0)?.picture.frame) {
      const [showing] = this.due.splice(0, 1);
      frames.push(timed({ ...showing, picture: await showing.picture.ready }));
    }
    return frames;
  }
}

/**
 * An `Rv60Decoder` on two workers of a pool, with the same frames and errors. Frames come out a few calls later.
 *
 * Small pictures are decoded in the calling thread. `reuseFrames` has no effect.
 */
export class ThreadedRv60Decoder implements AsyncDecoder {
  private readonly options: DecoderOptions;
  private readonly pool: WorkerPool;
  private decoder: Pipeline | Rv60Decoder | undefined;

  constructor(options: DecoderOptions, pool: WorkerPool) {
    this.options = { ...options, reuseFrames: false };
    this.pool = pool;
  }

  async decode(packet: PacketInput): Promise<Frame[]> {
    if (!this.decoder) {
      const { width = 0, height = 0 } = this.options;
      const isLarge = (pixelsIn(packet) ?? width * height) >= FEWEST_PIXELS;
      this.decoder =
        isLarge && this.pool.size > 1 ? new Pipeline(this.options, this.pool) : new Rv60Decoder(this.options);
    }
    return this.decoder.decode(packet);
  }

  async flush(): Promise<Frame[]> {
    return this.decoder?.flush() ?? [];
  }

  close(): void {
    if (this.decoder instanceof Pipeline) this.decoder.close();
  }
}
