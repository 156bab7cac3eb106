import type { Packet, Plane } from '@x/core';
import { FrameCoder } from './frame-coder';
import { MotionEstimator } from './motion/estimator';
import { joinStrips, motionStrips } from './motion/field';
import type { Planner, Task } from './planner';

/** Takes each frame through every step in turn, on the calling thread. */
export class SerialCoder {
  private readonly coder: FrameCoder;
  private estimator: MotionEstimator | undefined;
  /** The luma of the latest frame. */
  private reference!: Plane;

  constructor(private readonly planner: Planner) {
    this.coder = new FrameCoder(planner.settings);
  }

  /** Codes the next frame, more than once if `maxBitrate` needs it. */
  code(task: Task): Packet {
    const { planner, coder } = this;
    const takeBack = planner.settings.maxBitrate ? coder.checkpoint() : undefined;
    let data = this.attempt(task);
    for (let coarser; (coarser = planner.retry(task, data.length));) {
      takeBack?.();
      data = this.attempt(coarser);
    }
    const planes = coder.close();
    this.reference = planes[0];
    return planner.finish(task, { data, planes });
  }

  private attempt(task: Task): Uint8Array {
    const { planner, coder, reference } = this;
    const { settings } = planner;
    const strips = motionStrips(settings.width, settings.height);
    const choices =
      task.search && (this.estimator ??= new MotionEstimator(settings)).estimate({ ...task.search, reference }, strips);
    coder.open({ ...task.coding, motion: choices && joinStrips(choices) });
    coder.codeLuma();
    return coder.codeChroma(coder.writeLuma());
  }
}
