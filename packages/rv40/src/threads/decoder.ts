import type { AsyncDecoder, Frame, PacketInput, ThreadedDecoderOptions, WorkerPool } from '@x/core';
import { Lifecycle } from '@x/core/kit';
import type { Outcome } from '../decoding/frame-decoder';
import { isRv30Track, type Rv40DecoderOptions } from '../decoding/options';
import { LocalPainter, type Painter } from '../decoding/painter';
import type { Slot } from '../decoding/pictures';
import { Sequence, shownFrame, type Showing } from '../decoding/sequence';
import type { Size } from '../syntax/slice-header';
import { Wavefront } from './wavefront';

/** Below this, a frame is decoded in about the time that its messages would take. */
const FEWEST_PIXELS = 400_000;

type Result = Outcome | Promise<Outcome>;

/**
 * An `Rv40Decoder` that shares its work with a pool, with the same frames and errors. Frames come out a few calls later.
 *
 * The workers need `SharedArrayBuffer`. Without it, for small pictures, and after a change of size, the calling thread
 * decodes alone.
 */
export class ThreadedRv40Decoder implements AsyncDecoder {
  private readonly lifecycle: Lifecycle;
  private readonly options: Rv40DecoderOptions & ThreadedDecoderOptions;
  private readonly isRv30: boolean;
  private readonly sequence: Sequence<Result>;
  private readonly due: Showing<Result>[] = [];
  /** The pictures of the frames that the last call returned. */
  private readonly lent: Slot[] = [];
  private wavefront: Wavefront | undefined;
  private hasPainter = false;

  constructor(options: Rv40DecoderOptions & ThreadedDecoderOptions, pool: WorkerPool) {
    this.lifecycle = new Lifecycle(pool, { role: 'decoder' });
    this.options = { ...options };
    this.isRv30 = isRv30Track(options);
    this.sequence = new Sequence(this.options, this.isRv30, (size) => this.openPainter(size));
  }

  /** Takes one packet, and returns earlier frames. An error comes from the call that brings its packet. */
  decode(packet: PacketInput): Promise<Frame[]> {
    return this.lifecycle.run(() => {
      for (const slot of this.lent.splice(0)) slot.users--;
      this.enqueue(this.sequence.decode(packet));
      return this.collect(this.due.at(-1)?.result instanceof Promise ? (this.wavefront?.depth ?? 0) : 0);
    });
  }

  /** Returns the remaining frames. */
  flush(): Promise<Frame[]> {
    return this.lifecycle.run(() => {
      this.enqueue(this.sequence.flush());
      return this.collect(0);
    });
  }

  /** Frees what it holds in the workers. */
  close(): void {
    this.lifecycle.close();
  }

  /** Shared memory is made for the first size alone, since every thread would have to collect its garbage to free it. */
  private openPainter(size: Size): Painter<Result> {
    const { isRv30, options, lifecycle } = this;
    const isShared = !this.hasPainter && lifecycle.size > 1 && size.width * size.height >= FEWEST_PIXELS;
    this.hasPainter = true;
    const shared = isShared ? (this.wavefront = Wavefront.open(size, isRv30, options.simd, lifecycle)) : undefined;
    return shared ?? new LocalPainter(size, isRv30, options.simd);
  }

  private enqueue(showings: Showing<Result>[]): void {
    for (const { slot } of showings) slot.users++;
    this.due.push(...showings);
  }

  /** Waits for all but `depth` of the frames that are due. Handing out more would let the workers run dry meanwhile. */
  private async collect(depth: number): Promise<Frame[]> {
    const { reuseFrames, sharedMemory } = this.options;
    const isCopy = !reuseFrames || (this.wavefront !== undefined && !sharedMemory);
    const frames: Frame[] = [];
    for (const showing of this.due.splice(0, this.due.length - depth)) {
      this.lent.push(showing.slot);
      frames.push(shownFrame(showing, await showing.result, isCopy));
    }
    return frames;
  }
}
