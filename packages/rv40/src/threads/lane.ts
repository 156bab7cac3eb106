import type { Service } from '@x/core';
import { Heap, type HeapPart } from '@x/core/kit';
import { FrameDecoder, type FrameJob, type Outcome } from '../decoding/frame-decoder';
import { Geometry } from '../portable/geometry';
import type { Size } from '../syntax/slice-header';

type LaneOptions = Size & { isRv30: boolean; part: HeapPart };

/** The index of the word, just before a picture, that counts its finished rows of macroblocks. */
export function progressOf(picture: number, { leadingBytes }: Geometry): number {
  return ((picture - leadingBytes) >> 2) - 1;
}

/** A worker's side of a `Wavefront`. */
export class Lane {
  private readonly geometry: Geometry;
  private readonly words: Int32Array;
  private readonly decoder: FrameDecoder;

  constructor({ width, height, isRv30, part }: LaneOptions) {
    const heap = new Heap(part);
    this.geometry = new Geometry(width, height);
    this.words = heap.i32;
    this.decoder = new FrameDecoder(heap, this.geometry, isRv30);
  }

  /** Decodes a frame whose anchors were posted before it, but need not be finished. */
  decode(job: FrameJob): Outcome {
    const { words, geometry } = this;
    const own = progressOf(job.picture, geometry);
    const anchors = [job.newest, job.older].filter(Boolean).map((picture) => progressOf(picture, geometry));
    const announce = (rows: number): void => {
      Atomics.store(words, own, rows);
      Atomics.notify(words, own);
    };
    const awaitAnchors = (rows: number): void => {
      const needed = Math.min(rows, geometry.rows);
      for (const anchor of anchors) {
        for (let made; (made = Atomics.load(words, anchor)) < needed;) Atomics.wait(words, anchor, made);
      }
    };
    try {
      return this.decoder.decode(job, { awaitAnchors, announce });
    } finally {
      // Also after a failure, so that no other worker waits for ever.
      announce(geometry.rows);
    }
  }
}

/** Serves a {@link Lane}. */
export const laneService: Service<LaneOptions, Lane> = {
  name: 'rv40/lane',
  create: (options) => new Lane(options),
};
