import { cloneFrame, type DecoderOptions, type Frame, type FrameReport, type Remote } from '@x/core';
import { Heap, moved, sharedHeapParts, type HeapPart, type Lifecycle } from '@x/core/kit';
import type { FrameDecoder } from '../decoding/frame-decoder';
import { RowDecoder } from '../decoding/row-decoder';
import type { CodedFrame } from '../syntax/packet';
import { allocatePicture, pictureRoom, viewPicture } from '../decoding/pictures';
import type { Geometry } from '../portable/geometry';
import { FrameType } from '../portable/unit';
import { DEPTH, type Division, type Pending } from './division';
import { FrameRecorder } from './parsed-frame';
import { wavefrontService, type SharedPicture, type WavefrontLane } from './wavefront-lane';

/** The calling thread parses every frame, and cannot keep more workers busy. */
const MOST_LANES = 4;
/** Besides those that are due: the held anchor, the frame at hand, and the references of the oldest that is unfinished. */
const MOST_PICTURES = DEPTH + 4;

interface Slot {
  picture: SharedPicture;
  /** The jobs and showings that need it. */
  users: number;
  made: Promise<unknown>;
}

interface Lane {
  remote: Remote<WavefrontLane>;
  jobs: number;
}

/** Workers reconstruct whole frames in shared memory, each a few rows behind the frames that it predicts from. */
export class Wavefront implements Division {
  private readonly heap: Heap;
  private readonly lanes: Lane[];
  private readonly recorder = new FrameRecorder();
  private readonly slots: Slot[] = [];
  /** The newest, and the older. */
  private anchors: Slot[] = [];

  /** Returns nothing if that much memory cannot be shared. */
  static open(geometry: Geometry, options: DecoderOptions, workers: Lifecycle): Wavefront | undefined {
    const lanes = Array<number>(Math.min(workers.size, MOST_LANES)).fill(RowDecoder.bytes(geometry));
    const parts = sharedHeapParts([MOST_PICTURES * (pictureRoom(geometry) + 16), ...lanes], options.simd);
    return parts && new Wavefront(geometry, options.reuseFrames ?? false, workers, parts);
  }

  private constructor(
    readonly geometry: Geometry,
    private readonly reusesFrames: boolean,
    workers: Lifecycle,
    [own, ...parts]: HeapPart[],
  ) {
    const { width, height } = geometry;
    this.heap = new Heap(own);
    this.lanes = parts.map((part, i) => ({
      remote: workers.open(wavefrontService, { width, height, part }, i),
      jobs: 0,
    }));
  }

  decode(decoder: FrameDecoder, coded: CodedFrame, hasOlder: boolean, report: FrameReport | undefined): Pending {
    const parsed = this.recorder.record(decoder.rows, coded, decoder.start(hasOlder), report);
    const slot = this.freeSlot();
    const newest = this.anchors[0] ?? slot;
    const involved = [slot, newest, hasOlder ? this.anchors[1] : newest];
    const [current, newestPicture, older] = involved.map(({ picture }) => picture);
    const lane = this.lanes.reduce((idlest, each) => (each.jobs < idlest.jobs ? each : idlest));
    const count = (change: number): void => {
      lane.jobs += change;
      for (const each of involved) each.users += change;
    };
    count(1);
    Atomics.store(this.heap.i32, current.progress, 0);
    const job = moved({ ...parsed, current, newest: newestPicture, older }, [parsed.words]);
    slot.made = lane.remote.call('reconstruct', job).then((words) => {
      this.recorder.recycle(words);
      count(-1);
    });
    if (coded.header.type !== FrameType.B) this.anchors = [slot, newest];
    return this.show(slot);
  }

  repeat(): Pending {
    return this.show(this.anchors[0]);
  }

  close(): void {
    for (const { remote } of this.lanes) remote.close();
  }

  /** The first free slot, so that those which are never needed take no memory. */
  private freeSlot(): Slot {
    const { slots, heap } = this;
    const free = slots.find((slot) => slot.users === 0 && !this.anchors.includes(slot));
    if (free) return free;
    const picture = { address: allocatePicture(heap, this.geometry), progress: heap.alloc(4) >> 2 };
    return slots[slots.push({ picture, users: 0, made: Promise.resolve() }) - 1];
  }

  private show(slot: Slot): Pending {
    const view = viewPicture(this.heap, this.geometry, slot.picture.address);
    slot.users++;
    const frame = slot.made.then((): Frame => (this.reusesFrames ? view : cloneFrame(view)));
    return { frame, release: () => void slot.users-- };
  }
}
