import {
  checkPacketSize,
  checkPictureSize,
  cloneFrame,
  CodecError,
  type Decoder,
  type DecoderOptions,
  type Frame,
  type PacketInput,
} from '@x/core';
import { FrameDecoder } from './decoding/frame-decoder';
import { startReport } from './decoding/report';
import { Sequence, type Showing } from './decoding/sequence';
import { splitPacket, type CodedFrame } from './packet';

function show({ picture, timestamp, duration }: Showing<Frame>): Frame {
  return { ...picture, timestamp, duration };
}

/**
 * Decodes RealVideo 6 to I420 frames. Every frame carries its size, so no option is needed.
 *
 * I and P frames come out one anchor late, so call `flush` at the end.
 */
export class Rv60Decoder implements Decoder {
  private readonly options: DecoderOptions;
  private readonly sequence = new Sequence<Frame>();
  private current: FrameDecoder | undefined;
  private packets = 0;

  constructor(options: DecoderOptions = {}) {
    this.options = { ...options };
  }

  decode(packet: PacketInput): Frame[] {
    const index = this.packets++;
    if (packet.data.length === 0) return this.repeat(packet);
    let coded: CodedFrame | undefined;
    try {
      checkPacketSize(packet.data.length, this.options.limits);
      coded = splitPacket(packet.data);
      return this.sequence.add(coded.header, this.decodeFrame(coded, packet.data.length), packet).map(show);
    } catch (error) {
      this.sequence.lose(coded?.header);
      throw error instanceof CodecError ? error.inFrame(index) : error;
    }
  }

  flush(): Frame[] {
    return this.sequence.flush().map(show);
  }

  reset(): void {
    this.sequence.reset();
    this.packets = 0;
  }

  private decodeFrame(coded: CodedFrame, bytes: number): Frame {
    const { header } = coded;
    checkPictureSize(header.width, header.height, this.options.limits);
    this.sequence.check(header);
    const decoder = this.current?.fits(header) ? this.current : new FrameDecoder(header, this.options);
    const report = this.options.inspect ? startReport(header, bytes) : undefined;
    const frame = this.handOut(decoder.decode(coded, this.sequence.hasOlder, report));
    this.current = decoder;
    return report ? { ...frame, report } : frame;
  }

  private repeat({ timestamp = 0, duration = 0 }: PacketInput): Frame[] {
    if (!this.current || !this.sequence.hasNewest) return [];
    return [...this.flush(), show({ picture: this.handOut(this.current.viewNewest()), timestamp, duration })];
  }

  private handOut(view: Frame): Frame {
    return this.options.reuseFrames ? view : cloneFrame(view);
  }
}
