import type { Encoder, EncoderOptions, Frame, Packet } from '@x/core';
import { concatenate } from './syntax/obu';
import { codecString, configurationRecord } from './syntax/sequence';
import { FrameEncoder } from './video/frame-encoder';
import { Planner } from './video/planner';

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
    const { sequence, sequenceHeader, settings } = this.planner;
    this.codecString = codecString(sequence);
    this.description = concatenate([configurationRecord(sequence), sequenceHeader]);
    this.frames = new FrameEncoder({ sequence, simd: settings.simd, shared: false });
  }

  encode(frame: Frame): Packet[] {
    this.planner.push(frame);
    return this.drain();
  }

  flush(): Packet[] {
    this.planner.flush();
    return this.drain();
  }

  private drain(): Packet[] {
    const packets = [];
    for (let ticket; (ticket = this.planner.next());) {
      const result = this.frames.encode(ticket.job);
      ticket.reference.data = result.reference;
      packets.push(...this.planner.complete(ticket, result));
    }
    return packets;
  }
}
