import { CodecError, createFrame, type Decoder, type DecoderOptions, type Frame, type PacketInput } from '@x/core';
import { checkPacketSize, checkPictureSize, invalidData, invalidOption } from '@x/core/kit';
import { SnowRangeDecoder } from '@x/rangecoder';
import { maxLevels } from './syntax/geometry';
import { PictureDecoder } from './decoding/picture-decoder';
import { Reporter } from './decoding/report';
import { STATE_COUNT } from './syntax/contexts';
import { initialHeader, isKeyFrame, readHeader } from './syntax/header';

/** Snow does not store the picture size, so it has to come from the container. */
export interface SnowDecoderOptions extends DecoderOptions {
  width: number;
  height: number;
}

/** Decodes Snow. Each packet gives one frame at once; an empty packet repeats the picture before it. */
export class SnowDecoder implements Decoder {
  private readonly options: SnowDecoderOptions;
  private header = initialHeader();
  private pictures: PictureDecoder | undefined;
  private packetCount = 0;
  /** Views of the latest frame. Contexts carry over, so without it no inter frame can be decoded. */
  private previous: Frame | undefined;

  constructor(options: SnowDecoderOptions) {
    if (options?.width === undefined || options.height === undefined) {
      throw invalidOption('Snow needs the width and height from the container');
    }
    checkPictureSize(options.width, options.height, options.limits);
    const { width, height, simd, inspect, reuseFrames, limits } = options;
    this.options = { width, height, simd, inspect, reuseFrames, limits };
  }

  /** Decodes one packet. After an error, inter frames are refused until the next key frame. */
  decode({ data, timestamp = 0, duration = 0 }: PacketInput): Frame[] {
    const index = this.packetCount++;
    try {
      if (data.length > 0) this.previous = this.decodeFrame(data);
      if (!this.previous || !this.pictures) return [];
      const frame = { ...this.previous, timestamp, duration };
      if (!this.options.reuseFrames) frame.planes = createFrame(frame, this.pictures.pack(frame.planes)).planes;
      return [frame];
    } catch (error) {
      this.previous = undefined;
      throw error instanceof CodecError ? error.inFrame(index) : error;
    }
  }

  /** Snow holds no frames back, so this returns none. */
  flush(): Frame[] {
    return [];
  }

  /** Forgets all frames, as after a seek. */
  reset(): void {
    this.header = initialHeader();
    this.packetCount = 0;
    this.previous = undefined;
  }

  private decodeFrame(data: Uint8Array): Frame {
    const { header, options } = this;
    const { width, height } = options;
    checkPacketSize(data.length, options.limits);
    if (!this.previous && !isKeyFrame(data)) throw invalidData('it depends on a frame that is missing or damaged');
    const coder = new SnowRangeDecoder(data);
    const states = this.pictures?.states ?? new Uint8Array(STATE_COUNT);
    readHeader(coder, states, header);
    const { format, levels, maxReferences } = header;
    if (levels > maxLevels(width, height, format)) {
      throw invalidData(`${levels} wavelet levels are too many for ${width}x${height} ${format}`);
    }
    if (this.pictures?.format !== format || this.pictures.maxReferences < maxReferences) {
      this.pictures = new PictureDecoder({ ...options, format, maxReferences });
      this.pictures.states.set(states);
    }
    const reporter = options.inspect ? new Reporter(coder, header) : undefined;
    const planes = this.pictures.decode(data, coder, header, reporter);
    const frame: Frame = { width, height, format, bitDepth: 8, colorSpace: {}, planes, timestamp: 0, duration: 0 };
    return reporter ? { ...frame, report: reporter.finish(data.length) } : frame;
  }
}
