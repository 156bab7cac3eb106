import { CodecError, type AudioConfig, type AudioDecoder, type AudioSamples, type PacketInput } from '@x/core';
import { checkInteger, invalidData, invalidOption } from '@x/core/kit';
import { FrameParser } from './decoding/frame-parser';
import { Synthesis } from './decoding/synthesis';
import { parseSetup } from './syntax/setup';

/** The frames whose samples are thrown away (format.md, 9). */
const DELAY = 2;
/** RealMedia gives the size of a frame 16 bits. */
const MOST_FRAME_BYTES = 65535;

/** What a {@link CookDecoder} takes. A container's audio track fits as it is; `description` is required. */
export interface CookDecoderOptions extends Pick<
  AudioConfig,
  'sampleRate' | 'numberOfChannels' | 'description' | 'frameBytes'
> {
  /** `false` runs the plain TypeScript path. The samples are the same. */
  simd?: boolean;
}

/** Decodes RealAudio Cook: mono, stereo, joint stereo and multichannel. */
export class CookDecoder implements AudioDecoder {
  private readonly sampleRate: number;
  private readonly frameBytes: number | undefined;
  private readonly samples: number;
  private readonly parser: FrameParser;
  private readonly synthesis: Synthesis;
  private packets = 0;

  constructor({ sampleRate, numberOfChannels, description, frameBytes, simd }: CookDecoderOptions) {
    if (!description) throw invalidOption("Cook needs its track's description");
    const elements = parseSetup(description, numberOfChannels);
    this.sampleRate = checkInteger('sampleRate', sampleRate, 1, 2 ** 32);
    this.frameBytes = frameBytes && checkInteger('frameBytes', frameBytes, 1, MOST_FRAME_BYTES);
    this.samples = elements[0].samples;
    this.parser = new FrameParser(elements, frameBytes || MOST_FRAME_BYTES);
    this.synthesis = new Synthesis(this.samples, numberOfChannels, simd);
  }

  /**
   * Decodes one frame. The first two give nothing, and each later one gives the samples of two frames before its time.
   * A frame that is damaged throws, and leaves a gap in the timestamps.
   */
  decode({ data, timestamp }: PacketInput): AudioSamples[] {
    const { sampleRate, samples, synthesis } = this;
    const index = this.packets++;
    try {
      const bytes = this.frameBytes || Math.min(data.length, MOST_FRAME_BYTES);
      if (data.length < bytes) throw invalidData(`the frame has ${data.length} bytes, not ${bytes}`);
      this.parser.parse(data.length > bytes ? data.subarray(0, bytes) : data, synthesis.channels);
    } catch (error) {
      synthesis.reset();
      throw error instanceof CodecError ? error.inFrame(index) : error;
    }
    const planes = synthesis.run();
    if (index < DELAY) return [];
    const duration = (1e6 * samples) / sampleRate;
    const start = Math.round((timestamp ?? index * duration) - DELAY * duration);
    return [{ sampleRate, numberOfChannels: planes.length, numberOfFrames: samples, timestamp: start, planes }];
  }

  /** Returns nothing: the format holds no samples back at the end. */
  flush(): AudioSamples[] {
    return [];
  }

  /** Forgets all frames, as after a seek. */
  reset(): void {
    this.packets = 0;
    this.parser.reset();
    this.synthesis.reset();
  }
}
