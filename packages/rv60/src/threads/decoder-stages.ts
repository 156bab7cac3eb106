import {
  copyPlane,
  createFrame,
  moved,
  type DecoderOptions,
  type Frame,
  type PacketInput,
  type Service,
} from '@x/core';
import { FrameDecoder, type ParsedFrame } from '../decoding/frame-decoder';
import type { Showing } from '../decoding/sequence';
import { StreamDecoder } from '../decoding/stream-decoder';

/** A frame on its way from the first stage to the second. */
export interface HalfFrame {
  id: number;
  /** It has its chroma. */
  frame: Frame;
  /** Missing where the newest anchor repeats. */
  parsed?: ParsedFrame;
}

/** Marks a message so that the buffers of the half frame in it are moved. */
export function moving<Message extends object>(message: Message, half: HalfFrame | undefined): Message {
  const plans = half?.parsed ? [half.parsed.blocks, ...half.parsed.plans] : [];
  return half ? moved(message, [half.frame.planes[0].data, ...plans]) : message;
}

/** The first stage of decoding in two threads: all but the luma samples. Pictures go by number. */
export class ChromaStage {
  private readonly stream: StreamDecoder<number>;
  private made: HalfFrame | undefined;
  private count = 0;

  constructor(options: DecoderOptions) {
    this.stream = new StreamDecoder(options, {
      decode: (decoder, coded, hasOlder, report) => {
        const { view, parsed } = decoder.decodeChroma(coded, hasOlder, report);
        return this.make(report ? { ...view, report } : view, parsed);
      },
      repeat: (decoder) => this.make(decoder.viewNewest()),
    });
  }

  decode(packet: PacketInput): { made: HalfFrame | undefined; due: Showing<number>[] } {
    const due = this.stream.decode(packet);
    const { made } = this;
    this.made = undefined;
    return moving({ made, due }, made);
  }

  flush(): Showing<number>[] {
    return this.stream.flush();
  }

  private make(view: Frame, parsed?: ParsedFrame): number {
    const frame = createFrame(view);
    if (view.report) frame.report = view.report;
    for (const plane of [1, 2]) copyPlane(view.planes[plane], frame.planes[plane]);
    this.made = { id: this.count++, frame, parsed };
    return this.made.id;
  }
}

/** The second stage. It sees only sound frames, and keeps the luma of the anchors. */
export class LumaStage {
  private readonly simd: boolean | undefined;
  private decoder: FrameDecoder | undefined;

  constructor({ simd }: DecoderOptions) {
    this.simd = simd;
  }

  finish({ frame, parsed }: HalfFrame): Frame {
    const decoder = this.decoder?.fits(frame) ? this.decoder : new FrameDecoder(frame, { simd: this.simd });
    this.decoder = decoder;
    copyPlane((parsed ? decoder.reconstructLuma(parsed) : decoder.viewNewest()).planes[0], frame.planes[0]);
    return moved(frame, [frame.planes[0].data]);
  }
}

export const chromaService: Service<DecoderOptions, ChromaStage> = {
  name: 'rv60/chroma',
  create: (options) => new ChromaStage(options),
};

export const lumaService: Service<DecoderOptions, LumaStage> = {
  name: 'rv60/luma',
  create: (options) => new LumaStage(options),
};
