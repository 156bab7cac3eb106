import type { Remote } from '@x/core';
import { moved, type Lifecycle } from '@x/core/kit';
import { bandsNeeded } from '../encoding/bands';
import type { FrameJob } from '../encoding/job';
import { PictureCache } from '../encoding/picture-cache';
import { FrameType } from '../portable/unit';
import { encoderService, type EncoderLane, type LaneOptions, type RowResult } from './encoder-lane';

/** A job, and how far it has come. */
export interface Task {
  job: FrameJob;
  /** The bands of each of the job's anchors. They fill as the anchors' rows are done. */
  anchors: Uint8Array[][];
  /** Its own bands, if it is an anchor. */
  bands: Uint8Array[];
  /** The result of its last row. */
  result?: RowResult;
}

interface Lane {
  remote: Remote<EncoderLane>;
  /** A copy of the worker's. */
  cache: PictureCache;
  task: Task | undefined;
  /** The task's rows that were asked for. */
  rows: number;
  /** For each of the task's anchors, the bands that the worker has. */
  delivered: number[];
}

/** Spreads tasks over workers. Anchors come first, as everything waits for them, and B frames fill the gaps. */
export class Scheduler {
  private readonly lanes: Lane[];
  private readonly rows: number;
  private readonly workers: Lifecycle;
  private readonly waiting: Task[] = [];
  /** The bands of the last two anchors, newest first. */
  private anchors: Uint8Array[][] = [];

  /** It wakes `workers` whenever a task is done. */
  constructor(options: LaneOptions, workers: Lifecycle, lanes: number) {
    this.rows = (options.settings.height + 63) >> 6;
    this.workers = workers;
    this.lanes = Array.from({ length: lanes }, (_, lane) => {
      const remote = workers.open(encoderService, options, lane);
      return { remote, cache: new PictureCache(), task: undefined, rows: 0, delivered: [] };
    });
  }

  /** Takes jobs in coding order, starting with a key frame. */
  add(job: FrameJob): Task {
    const task: Task = { job, anchors: this.anchors.slice(0, job.anchors.length), bands: [] };
    if (job.header.type !== FrameType.B) this.anchors = [task.bands, ...this.anchors.slice(0, 1)];
    this.waiting.push(task);
    this.advance();
    return task;
  }

  private canEncode({ job, anchors }: Task, row: number): boolean {
    return anchors.every((bands) => bands.length >= bandsNeeded(job, row));
  }

  private advance(): void {
    for (const lane of this.lanes) {
      if (!lane.task) this.assign(lane);
      if (lane.task) this.feed(lane, lane.task);
    }
  }

  private assign(lane: Lane): void {
    const ready = this.waiting.filter((task) => this.canEncode(task, 0));
    const task = ready.find(({ job }) => job.header.type !== FrameType.B) ?? ready.at(0);
    if (!task) return;
    const { job } = task;
    const missing = lane.cache.admit(job);
    this.waiting.splice(this.waiting.indexOf(task), 1);
    lane.task = task;
    lane.rows = 0;
    lane.delivered = job.anchors.map((index) => (missing.includes(index) ? 0 : this.rows));
    void lane.remote.call('start', moved(job, [...job.frame.planes.map(({ data }) => data), job.guides]));
  }

  /** Asks for all the rows that can be done by now, so that the worker need not wait for this thread in between. */
  private feed(lane: Lane, task: Task): void {
    const { remote, delivered } = lane;
    for (; lane.rows < this.rows && this.canEncode(task, lane.rows); lane.rows++) {
      task.anchors.forEach((bands, i) => {
        for (; delivered[i] < bandsNeeded(task.job, lane.rows); delivered[i]++) {
          void remote.call('importBand', task.job.anchors[i], delivered[i], bands[delivered[i]]);
        }
      });
      void this.workers.watch(
        remote.call('encodeRow', lane.rows, task.job.header.type).then((result) => this.receive(lane, task, result)),
      );
    }
  }

  private receive(lane: Lane, task: Task, result: RowResult): void {
    if (result.band) task.bands.push(result.band);
    if (result.data) {
      task.result = result;
      lane.task = undefined;
      this.workers.wake();
    }
    this.advance();
  }
}
