import type { EncodeOptions, Encoder, Frame, Packet } from '@x/core';
import { Planner } from './encoding/planner';
import { SerialCoder } from './encoding/serial-coder';
import type { SnowEncoderOptions } from './encoding/settings';

export type { SnowEncoderOptions, SnowTools } from './encoding/settings';

/** Encodes Snow. Packets come out in display order, a few frames late unless `lowDelay` is set. */
export class SnowEncoder implements Encoder {
  private readonly planner: Planner;
  private readonly coder: SerialCoder;

  constructor(options: SnowEncoderOptions) {
    this.planner = new Planner(options);
    this.coder = new SerialCoder(this.planner);
  }

  /** Takes a frame of the size and format that the encoder was made for. */
  encode(frame: Frame, options?: EncodeOptions): Packet[] {
    return this.planner.push(frame, options).map((plan) => this.coder.code(this.planner.start(plan)));
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  flush(): Packet[] {
    return this.planner.flush().map((plan) => this.coder.code(this.planner.start(plan)));
  }
}
