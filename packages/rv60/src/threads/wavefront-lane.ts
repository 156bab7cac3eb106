import type { Frame, Service } from '@x/core';
import { moved, type HeapPart } from '@x/core/kit';
import { RowDecoder } from '../decoding/row-decoder';
import { Geometry } from '../portable/geometry';
import { Planes } from '../portable/layout';
import { replay, type ParsedFrame } from './parsed-frame';

/** A picture in shared memory. */
export interface SharedPicture {
  address: number;
  /** The index of the word that counts the rows of superblocks made so far. */
  progress: number;
}

/** A frame to reconstruct. Its references were posted before it, but need not be finished. */
export interface WavefrontJob extends ParsedFrame {
  current: SharedPicture;
  newest: SharedPicture;
  older: SharedPicture;
}

type LaneOptions = Pick<Frame, 'width' | 'height'> & { part: HeapPart };

/** A worker's side of a `Wavefront`. */
export class WavefrontLane {
  private readonly rows: RowDecoder;

  constructor({ width, height, part }: LaneOptions) {
    this.rows = new RowDecoder(new Geometry(width, height), { part });
  }

  /** Makes the frame, and gives its words back so that they can be used again. */
  reconstruct(job: WavefrontJob): Int32Array {
    const { rows } = this;
    const { current, newest, older } = job;
    const pictures = { current: current.address, newest: newest.address, older: older.address };
    try {
      replay(rows, job, pictures, (row, length, reach) => {
        this.waitFor(newest, reach);
        this.waitFor(older, reach);
        rows.core.reconstructRow(row, length, Planes.All);
        this.announce(current, row + 1);
      });
    } catch (error) {
      // No other worker may wait for ever.
      this.announce(current, rows.workspace.geometry.rows);
      throw error;
    }
    return moved(job.words, [job.words]);
  }

  private waitFor({ progress }: SharedPicture, lines: number): void {
    const { geometry, heap } = this.rows.workspace;
    const needed = Math.min(lines, geometry.codedHeight);
    for (let made; geometry.finalLines((made = Atomics.load(heap.i32, progress))) < needed;) {
      Atomics.wait(heap.i32, progress, made);
    }
  }

  private announce({ progress }: SharedPicture, made: number): void {
    const { i32 } = this.rows.workspace.heap;
    Atomics.store(i32, progress, made);
    Atomics.notify(i32, progress);
  }
}

/** Serves a {@link WavefrontLane}. */
export const wavefrontService: Service<LaneOptions, WavefrontLane> = {
  name: 'rv60/wavefront',
  create: (options) => new WavefrontLane(options),
};
