import type { Remote } from '@x/core';
import { Heap, moved, sharedHeapParts, type HeapPart, type Lifecycle } from '@x/core/kit';
import { FrameDecoder, type FrameJob, type Outcome } from '../decoding/frame-decoder';
import type { Painter } from '../decoding/painter';
import { Pictures, type Slot } from '../decoding/pictures';
import { Geometry } from '../portable/geometry';
import type { Size } from '../syntax/slice-header';
import { laneService, progressOf, type Lane } from './lane';

/** Every lane's slice data must lie below the address 2^28, which is as far as a `BitReader` reaches. */
const MOST_LANES = 8;
/** The frames in hand for each worker: one to decode, and two so that it never waits for the caller. */
const DEPTH_PER_LANE = 3;

/** Workers decode whole frames in shared memory, each a few rows behind the frames that it predicts from. */
export class Wavefront implements Painter<Promise<Outcome>> {
  readonly pictures: Pictures;
  /** How many frames may be due and unfinished. */
  readonly depth: number;
  private readonly words: Int32Array;
  private readonly lanes: { remote: Remote<Lane>; bytes: number }[];

  /** Returns nothing if that much memory cannot be shared. */
  static open(size: Size, isRv30: boolean, simd: boolean | undefined, workers: Lifecycle): Wavefront | undefined {
    const geometry = new Geometry(size.width, size.height);
    const lanes = Array<number>(Math.min(workers.size, MOST_LANES)).fill(FrameDecoder.bytes(geometry));
    // Every unfinished frame can hold on to two anchors, though most share theirs.
    const slots = 3 * (DEPTH_PER_LANE * lanes.length + 2);
    const parts = sharedHeapParts([...lanes, Pictures.bytes(geometry, slots)], simd);
    return parts && new Wavefront(geometry, isRv30, workers, parts);
  }

  private constructor(geometry: Geometry, isRv30: boolean, workers: Lifecycle, parts: HeapPart[]) {
    const { width, height } = geometry;
    const heap = new Heap(parts[parts.length - 1]);
    this.pictures = new Pictures(heap, geometry);
    this.words = heap.i32;
    this.lanes = parts
      .slice(0, -1)
      .map((part, i) => ({ remote: workers.open(laneService, { width, height, isRv30, part }, i), bytes: 0 }));
    this.depth = DEPTH_PER_LANE * this.lanes.length;
  }

  paint(job: FrameJob, slots: Slot[]): Promise<Outcome> {
    const { columns, rows } = this.pictures.geometry;
    const lane = this.lanes.reduce((idlest, each) => (each.bytes < idlest.bytes ? each : idlest));
    const count = (change: number): void => {
      // A macroblock takes about as long as two bytes do.
      lane.bytes += change * (job.bytes + 2 * columns * rows);
      for (const slot of slots) slot.users += change;
    };
    count(1);
    Atomics.store(this.words, progressOf(job.picture, this.pictures.geometry), 0);
    // Copies, since posting a view would post all of the buffer that the packet lies in.
    const slices = job.slices.map((slice) => ({ ...slice, data: new Uint8Array(slice.data) }));
    const buffers = slices.map(({ data }) => data);
    const outcome = lane.remote.call('decode', moved({ ...job, slices }, buffers)).finally(() => count(-1));
    // A failure is thrown when the frame is due, and must not end the program before.
    outcome.catch(() => undefined);
    return outcome;
  }

  paintGrey(slot: Slot): void {
    const { geometry } = this.pictures;
    this.pictures.fillGrey(slot);
    Atomics.store(this.words, progressOf(slot.address, geometry), geometry.rows);
  }
}
