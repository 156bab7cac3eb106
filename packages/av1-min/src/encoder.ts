import type { EncodeOptions, Encoder, EncoderOptions, Frame, Packet } from '@x/core';
import { FrameEncoder } from './encoding/video/frame-encoder';
import { Planner } from './encoding/video/planner';
import { codecString } from './syntax/sequence';

/** What an {@link Av1Encoder} takes. `qp` is AV1's quantiser index, 1 to 255, for every block of every frame. */
export type Av1EncoderOptions = EncoderOptions;

/**
 * Encodes `I420`, `I444` or `I400` frames of 8 or 10 bits. Each packet is one temporal unit that begins with a temporal
 * delimiter; a key frame's has the sequence header too. Packets are in display order.
 */
export class Av1Encoder implements Encoder {
  /** For WebCodecs and containers, such as `av01.0.04M.08`. */
  readonly codecString: string;
  /** The av1C record, with the sequence header. */
  readonly description: Uint8Array;
  private readonly planner: Planner;
  private readonly frames: FrameEncoder;

  constructor(options: Av1EncoderOptions) {
    this.planner = new Planner(options);
    const { sequence, settings } = this.planner;
    this.codecString = codecString(sequence);
    this.description = this.planner.description;
    this.frames = new FrameEncoder({ sequence, simd: settings.simd, alone: true });
  }

  /** Takes a frame of the size and format that the encoder was made for, and returns the packets that are ready. */
  encode(frame: Frame, options?: EncodeOptions): Packet[] {
    this.planner.push(frame, options);
    return this.planner.drain(this.frames);
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  flush(): Packet[] {
    this.planner.flush();
    return this.planner.drain(this.frames);
  }
}
