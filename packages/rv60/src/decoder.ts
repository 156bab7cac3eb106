import { cloneFrame, type Decoder, type DecoderOptions, type Frame, type PacketInput } from '@x/core';
import { timed } from './decoding/sequence';
import { StreamDecoder } from './decoding/stream-decoder';

/** What an {@link Rv60Decoder} takes. Every frame carries its size, so `width` and `height` are not needed. */
export type Rv60DecoderOptions = DecoderOptions;

/**
 * Decodes RealVideo 6 to I420 frames. Every frame carries its size, so no option is needed.
 *
 * I and P frames come out one anchor late, so call `flush` at the end.
 */
export class Rv60Decoder implements Decoder {
  private readonly stream: StreamDecoder<Frame>;

  constructor(options: Rv60DecoderOptions = {}) {
    const handOut = options.reuseFrames ? (view: Frame): Frame => view : cloneFrame;
    this.stream = new StreamDecoder(
      { ...options },
      {
        decode(decoder, coded, hasOlder, report) {
          const frame = handOut(decoder.decode(coded, hasOlder, report));
          return report ? { ...frame, report } : frame;
        },
        repeat: (decoder) => handOut(decoder.viewNewest()),
      },
    );
  }

  /** Decodes one packet. After an error in an I or P frame, all others are refused until the next I frame. */
  decode(packet: PacketInput): Frame[] {
    return this.stream.decode(packet).map(timed);
  }

  /** Returns the anchor that is held back, if there is one. */
  flush(): Frame[] {
    return this.stream.flush().map(timed);
  }

  /** Forgets all frames, as after a seek. */
  reset(): void {
    this.stream.reset();
  }
}
