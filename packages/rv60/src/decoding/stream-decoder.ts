import { CodecError, type DecoderOptions, type FrameReport, type PacketInput } from '@x/core';
import { checkPacketSize, checkPictureSize } from '@x/core/kit';
import { splitPacket, type CodedFrame } from '../syntax/packet';
import { FrameDecoder } from './frame-decoder';
import { startReport } from './report';
import { Sequence, type Showing } from './sequence';

/** Makes the pictures of a stream, in whatever form its user wants them. */
export interface Painter<Picture> {
  decode(decoder: FrameDecoder, coded: CodedFrame, hasOlder: boolean, report: FrameReport | undefined): Picture;
  /** The newest anchor once more. */
  repeat(decoder: FrameDecoder): Picture;
}

/** Takes packets through their checks, a {@link Painter} and reordering. */
export class StreamDecoder<Picture> {
  private readonly options: DecoderOptions;
  private readonly painter: Painter<Picture>;
  private readonly sequence = new Sequence<Picture>();
  private current: FrameDecoder | undefined;
  private packets = 0;

  constructor(options: DecoderOptions, painter: Painter<Picture>) {
    this.options = options;
    this.painter = painter;
  }

  /** Returns what is now due. An error names its packet. */
  decode(packet: PacketInput): Showing<Picture>[] {
    const index = this.packets++;
    if (packet.data.length === 0) return this.repeat(packet);
    let coded: CodedFrame | undefined;
    try {
      checkPacketSize(packet.data.length, this.options.limits);
      coded = splitPacket(packet.data);
      return this.sequence.add(coded.header, this.paint(coded, packet.data.length), packet);
    } catch (error) {
      this.sequence.lose(coded?.header);
      throw error instanceof CodecError ? error.inFrame(index) : error;
    }
  }

  flush(): Showing<Picture>[] {
    return this.sequence.flush();
  }

  reset(): void {
    this.sequence.reset();
    this.packets = 0;
  }

  private paint(coded: CodedFrame, bytes: number): Picture {
    const { header } = coded;
    checkPictureSize(header.width, header.height, this.options.limits);
    this.sequence.check(header);
    // A new size takes over only once its first frame proves sound.
    const decoder = this.current?.fits(header) ? this.current : new FrameDecoder(header, this.options);
    const report = this.options.inspect ? startReport(header, bytes) : undefined;
    const picture = this.painter.decode(decoder, coded, this.sequence.hasOlder, report);
    this.current = decoder;
    return picture;
  }

  private repeat({ timestamp = 0, duration = 0 }: PacketInput): Showing<Picture>[] {
    if (!this.current || !this.sequence.hasNewest) return [];
    return [...this.flush(), { picture: this.painter.repeat(this.current), timestamp, duration }];
  }
}
