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

  /** Codes the next frame. */
  code(task: Task): Packet {
    const { planner, coder, reference } = this;
    const { settings } = planner;
    const strips = motionStrips(settings.width, settings.height);
    const choices =
      task.search && (this.estimator ??= new MotionEstimator(settings)).estimate({ ...task.search, reference }, strips);
    coder.open({ ...task.coding, motion: choices && joinStrips(choices) });
    this.reference = coder.codeLuma();
    const data = coder.codeChroma(coder.writeLuma());
    return planner.finish(task, { data, planes: coder.close() });
  }
}
