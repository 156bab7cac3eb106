import type { Plane, Service } from '@x/core';
import { moved } from '@x/core/kit';
import type { SnowMessageStart } from '@x/rangecoder';
import { FrameCoder } from '../encoding/frame-coder';
import { MotionEstimator } from '../encoding/motion/estimator';
import { joinStrips, type MotionField, type Strip, type StripChoice } from '../encoding/motion/field';
import type { Task } from '../encoding/planner';
import type { Settings } from '../encoding/settings';

/** A frame's reconstructed luma, and its blocks unless it is a key frame. */
export interface CodedLuma {
  luma: Plane;
  motion: MotionField | undefined;
}

/** The first worker's part of each frame: the last strips of the search, luma, and the packet up to the chroma. */
export class LumaStage {
  private readonly coder: FrameCoder;
  private estimator: MotionEstimator | undefined;
  private reference!: Plane;
  private task!: Task;
  private choices: StripChoice[][] | undefined;

  constructor(private readonly settings: Settings) {
    this.coder = new FrameCoder(settings);
  }

  /** Starts on a frame, and searches its strips if it is an inter frame. */
  search(task: Task, strips: Strip[]): void {
    const { reference } = this;
    this.task = task;
    this.choices =
      task.search &&
      (this.estimator ??= new MotionEstimator(this.settings)).estimate({ ...task.search, reference }, strips);
  }

  /** Reconstructs luma, given the choices for the strips above its own. It goes back in the buffer that the frame came in. */
  code(above: StripChoice[][]): CodedLuma {
    const motion = this.choices && joinStrips([...above, ...this.choices]);
    this.coder.open({ ...this.task.coding, motion });
    this.reference = this.coder.codeLuma();
    const luma = { ...this.reference, data: new Uint8Array(this.task.frame.planes[0].data.buffer) };
    luma.data.set(this.reference.data);
    return moved({ luma, motion }, [luma.data]);
  }

  /** Ends the frame. The other threads are searching the next one by now. */
  write(): SnowMessageStart {
    const start = this.coder.writeLuma();
    this.coder.close();
    return start;
  }
}

/** Serves a {@link LumaStage}. */
export const lumaService: Service<Settings, LumaStage> = {
  name: 'snow/luma',
  create: (settings) => new LumaStage(settings),
};

/** Serves the motion search of the workers after the first. */
export const motionService: Service<Settings, MotionEstimator> = {
  name: 'snow/motion',
  create: (settings) => new MotionEstimator(settings),
};
