import type { Decoder, Frame, PacketInput } from '@x/core';
import type { Outcome } from './decoding/frame-decoder';
import { isRv30Track, type Rv40DecoderOptions } from './decoding/options';
import { LocalPainter } from './decoding/painter';
import { Sequence, shownFrame, type Showing } from './decoding/sequence';

export type { Rv40DecoderOptions };

/**
 * Decodes RealVideo 4, or with `codec: 'rv30'` RealVideo 3, to I420 frames. Pass it a container's video track.
 *
 * I and P frames come out one anchor late, so call `flush` at the end.
 */
export class Rv40Decoder implements Decoder {
  private readonly sequence: Sequence<Outcome>;
  private readonly reusesFrames: boolean;

  constructor(options: Rv40DecoderOptions = {}) {
    const isRv30 = isRv30Track(options);
    const { simd } = options;
    this.sequence = new Sequence({ ...options }, isRv30, (size) => new LocalPainter(size, isRv30, simd));
    this.reusesFrames = options.reuseFrames ?? false;
  }

  /**
   * Decodes one packet. What is lost of a frame is filled in from the anchors, and the frame's `concealed` says so. Only a
   * packet of no use at all throws, and the next is decoded as usual.
   */
  decode(packet: PacketInput): Frame[] {
    return this.handOut(this.sequence.decode(packet));
  }

  /** Returns the anchor that is held back, if there is one. */
  flush(): Frame[] {
    return this.handOut(this.sequence.flush());
  }

  /** Forgets all frames, as after a seek. */
  reset(): void {
    this.sequence.reset();
  }

  private handOut(due: Showing<Outcome>[]): Frame[] {
    return due.map((showing) => shownFrame(showing, showing.result, !this.reusesFrames));
  }
}
