import type { EncodeOptions, Encoder, Frame, Packet } from '@x/core';
import { Session } from './encoding/session';
import type { Btic1hEncoderOptions } from './encoding/settings';

export type { Btic1hEncoderOptions };

/** Encodes RGBA frames as BTIC1H that keeps to what its author's decoder reads. A still is one frame and a `flush`. */
export class Btic1hEncoder implements Encoder {
  private readonly session: Session;

  constructor(options: Btic1hEncoderOptions) {
    this.session = new Session(options);
  }

  /** Takes a frame. With `fast` or `lowDelay` its packet is returned at once, and otherwise a few frames later. */
  encode(frame: Frame, options?: EncodeOptions): Packet[] {
    if (options?.keyFrame) this.session.planner.restart();
    return this.session.encodeInPlace(frame);
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  flush(): Packet[] {
    return this.session.encodeInPlace();
  }
}
