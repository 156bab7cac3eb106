import { invalidData, unsupported } from '@x/core';
import type { AsyncAudioDecoder, AudioConfig, AudioSamples, PacketInput } from '@x/core';

const MAX_QUEUED = 8;

function toSamples(data: AudioData, timestamp: number): AudioSamples {
  const { sampleRate, numberOfChannels, numberOfFrames } = data;
  const planes = Array.from({ length: numberOfChannels }, (_, planeIndex) => {
    const plane = new Float32Array(numberOfFrames);
    data.copyTo(plane, { planeIndex, format: 'f32-planar' });
    return plane;
  });
  data.close();
  return { sampleRate, numberOfChannels, numberOfFrames, timestamp, planes };
}

/** Sound through WebCodecs. */
export class BrowserAudioDecoder implements AsyncAudioDecoder {
  private decoder: AudioDecoder | undefined;
  private readonly ready: AudioSamples[] = [];
  /** The times of the packets on their way. Browsers count samples instead, which would hide gaps and drift. */
  private times: number[] = [];
  private failure: string | undefined;
  private wake = (): void => undefined;

  static async open(
    { codec, sampleRate, numberOfChannels, description }: AudioConfig,
    title: string,
  ): Promise<AsyncAudioDecoder> {
    const config = { codec: codec === 'aac' ? 'mp4a.40.2' : codec, sampleRate, numberOfChannels, description };
    const support = await AudioDecoder.isConfigSupported(config).catch(() => undefined);
    if (!support?.supported) throw unsupported(`its sound is ${title}, which neither xcodec nor this browser decodes`);
    return new BrowserAudioDecoder(config);
  }

  private constructor(private readonly config: AudioDecoderConfig) {}

  async decode({ data, timestamp = 0 }: PacketInput): Promise<AudioSamples[]> {
    if (this.failure !== undefined) return this.collect();
    // Vorbis gives nothing for its first packet.
    if (this.decoder || this.config.codec !== 'vorbis') this.times.push(timestamp);
    const decoder = (this.decoder ??= this.start());
    decoder.decode(new EncodedAudioChunk({ type: 'key', data, timestamp }));
    while (this.failure === undefined && decoder.decodeQueueSize > MAX_QUEUED) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.collect();
  }

  async flush(): Promise<AudioSamples[]> {
    await this.decoder?.flush().catch(() => undefined);
    return this.collect();
  }

  close(): void {
    if (this.decoder?.state === 'configured') this.decoder.close();
    this.decoder = undefined;
    this.times = [];
  }

  private start(): AudioDecoder {
    const decoder = new AudioDecoder({
      output: (data) => void this.ready.push(toSamples(data, this.times.shift() ?? data.timestamp)),
      error: (error) => {
        this.failure = error.message;
        this.wake();
      },
    });
    decoder.addEventListener('dequeue', () => this.wake());
    decoder.configure(this.config);
    return decoder;
  }

  /** A decoder that has failed is closed, so the next packet gets a new one. */
  private collect(): AudioSamples[] {
    const { failure } = this;
    if (failure === undefined) return this.ready.splice(0);
    this.failure = undefined;
    this.close();
    throw invalidData(`the browser's decoder failed (${failure})`);
  }
}
