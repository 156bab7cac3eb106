import type { FramePlan } from '@x/analysis';
import type { Encoder, Frame, Packet, Plane } from '@x/core';
import { FrameCoder } from './encode/frame-coder';
import { MotionEstimator } from './encode/motion/estimator';
import { joinStrips, motionStrips } from './encode/motion/field';
import { Planner } from './encode/planner';
import type { SnowEncoderOptions } from './encode/settings';

export type { SnowEncoderOptions, SnowTools } from './encode/settings';

/** Encodes Snow. Packets come out in display order, a few frames late unless `lowDelay` is set. */
export class SnowEncoder implements Encoder {
  private readonly planner: Planner;
  private readonly coder: FrameCoder;
  private estimator: MotionEstimator | undefined;
  /** The luma of the latest frame. */
  private reference!: Plane;

  constructor(options: SnowEncoderOptions) {
    this.planner = new Planner(options);
    this.coder = new FrameCoder(this.planner.settings);
  }

  /** Takes a frame of the size and format that the encoder was made for. */
  encode(frame: Frame): Packet[] {
    return this.planner.push(frame).map((plan) => this.code(plan));
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  flush(): Packet[] {
    return this.planner.flush().map((plan) => this.code(plan));
  }

  private code(plan: FramePlan): Packet {
    const { planner, coder, reference } = this;
    const { settings } = planner;
    const task = planner.start(plan);
    const strips = motionStrips(settings.width, settings.height);
    const choices =
      task.search && (this.estimator ??= new MotionEstimator(settings)).estimate({ ...task.search, reference }, strips);
    this.reference = coder.codeLuma({ ...task.coding, motion: choices && joinStrips(choices) });
    return planner.finish(task, coder.codeChroma());
  }
}
