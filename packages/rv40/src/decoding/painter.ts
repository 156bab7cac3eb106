import { Heap } from '@x/core/kit';
import { Geometry } from '../portable/geometry';
import type { Size } from '../syntax/slice-header';
import { FrameDecoder, type FrameJob, type Outcome } from './frame-decoder';
import { Pictures, type Slot } from './pictures';

/** Makes pictures of one size, at once or in time. */
export interface Painter<Result> {
  readonly pictures: Pictures;
  /** `slots` are those that the job names. */
  paint(job: FrameJob, slots: Slot[]): Result;
  paintGrey(slot: Slot): void;
}

/** The frame at hand and its anchors. */
const SLOTS = 3;

/** Paints in the calling thread. */
export class LocalPainter implements Painter<Outcome> {
  readonly pictures: Pictures;
  private readonly decoder: FrameDecoder;

  constructor({ width, height }: Size, isRv30: boolean, simd: boolean | undefined) {
    const geometry = new Geometry(width, height);
    const heap = new Heap(FrameDecoder.bytes(geometry) + Pictures.bytes(geometry, SLOTS), simd);
    this.decoder = new FrameDecoder(heap, geometry, isRv30);
    this.pictures = new Pictures(heap, geometry);
  }

  paint(job: FrameJob): Outcome {
    return this.decoder.decode(job);
  }

  paintGrey(slot: Slot): void {
    this.pictures.fillGrey(slot);
  }
}
