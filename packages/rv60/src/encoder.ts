import type { EncodeOptions, Encoder, EncoderOptions, Frame, Packet } from '@x/core';
import { FrameEncoder } from './encoding/frame-encoder';
import { Output } from './encoding/output';
import { Planner } from './encoding/planner';
import { resolveSettings } from './encoding/settings';

/** What an {@link Rv60Encoder} takes. `qp` is 0 to 31, for every block of every frame. */
export type Rv60EncoderOptions = EncoderOptions;

/**
 * Encodes 8-bit I420 frames, whose sides are multiples of 4, as RealVideo 6. Packets come out in decoding order, some
 * frames late unless `lowDelay` is set.
 */
export class Rv60Encoder implements Encoder {
  private readonly planner: Planner;
  private readonly encoder: FrameEncoder;
  private readonly output: Output;

  constructor(options: Rv60EncoderOptions) {
    const settings = resolveSettings(options);
    this.planner = new Planner(settings);
    this.encoder = new FrameEncoder(settings);
    this.output = new Output(this.planner, options.onReconstruction);
  }

  /** Takes a frame of the size that the encoder was made for, and returns the packets that are ready. */
  encode(frame: Frame, options?: EncodeOptions): Packet[] {
    this.planner.push(frame, options);
    return this.output.drain(this.encoder);
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  flush(): Packet[] {
    this.planner.flush();
    return this.output.drain(this.encoder);
  }
}
