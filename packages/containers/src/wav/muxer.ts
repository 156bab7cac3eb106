import { checkInteger, invalidOption, type AudioConfig, type AudioSamples } from '@x/core';
import { waveFormatBytes } from '../audio/wave-format';
import { littleWriter } from '../bytes';
import type { Sink } from '../io/sink';

/** What a size says in a pipe and past 4 GiB; readers then go on to the end of the file. */
const UNKNOWN_SIZE = 0xffffffff;

/** Writes decoded sound as 16-bit WAV, every sample back to back. Await each call before the next. */
export class WavMuxer {
  private readonly config: AudioConfig;
  private dataBytes: number | undefined;

  constructor(
    private readonly sink: Sink,
    { sampleRate, numberOfChannels }: Pick<AudioConfig, 'sampleRate' | 'numberOfChannels'>,
  ) {
    checkInteger('sampleRate', sampleRate, 1, 2 ** 20);
    checkInteger('numberOfChannels', numberOfChannels, 1, 64);
    this.config = { codec: 'pcm', sampleFormat: 's16', sampleRate, numberOfChannels };
  }

  /** Rounds the samples, and clips those beyond full scale. */
  async write({ planes, numberOfFrames }: Pick<AudioSamples, 'planes' | 'numberOfFrames'>): Promise<void> {
    const channels = this.config.numberOfChannels;
    if (planes.length !== channels) throw invalidOption(`this WAV file has ${channels} channels, not ${planes.length}`);
    const samples = new Int16Array(channels * numberOfFrames);
    planes.forEach((plane, channel) => {
      for (let i = 0; i < numberOfFrames; i++) {
        samples[i * channels + channel] = Math.max(-32768, Math.min(32767, Math.round(32768 * plane[i])));
      }
    });
    if (this.dataBytes === undefined) await this.sink.write(this.header(UNKNOWN_SIZE));
    this.dataBytes = (this.dataBytes ?? 0) + samples.byteLength;
    await this.sink.write(new Uint8Array(samples.buffer));
  }

  /** Fills in the sizes. The sink is left open. */
  async finish(): Promise<void> {
    if (this.dataBytes === undefined) await this.sink.write(this.header(0));
    else await this.sink.patch?.(0, this.header(this.dataBytes));
  }

  private header(dataBytes: number): Uint8Array {
    const format = waveFormatBytes(this.config);
    const writer = littleWriter()
      .latin1('RIFF')
      .u32(Math.min(20 + format.length + dataBytes, UNKNOWN_SIZE));
    writer.latin1('WAVEfmt ').u32(format.length).bytes(format);
    return writer.latin1('data').u32(Math.min(dataBytes, UNKNOWN_SIZE)).finish();
  }
}
