import type { AudioConfig, Packet } from '@x/core';
import type { SoundTrack } from './track';

/** In microseconds: how far the count of samples may stray from the timestamps. */
const TOLERANCE = 20_000;

/** Copies uncompressed sound, which can be cut at any sample and padded with silence. */
export class PcmCopy implements SoundTrack {
  end = Infinity;
  private readonly frameBytes: number;
  private readonly silentByte: number;
  private written = 0;
  private broken = true;

  constructor(readonly config: AudioConfig) {
    const { codec, sampleFormat = 's16', numberOfChannels } = config;
    this.frameBytes = numberOfChannels * (codec === 'pcm' ? parseInt(sampleFormat.slice(1)) / 8 : 1);
    this.silentByte = codec === 'alaw' ? 0xd5 : codec === 'ulaw' ? 0xff : sampleFormat === 'u8' ? 0x80 : 0;
  }

  push({ data, timestamp }: Packet): Packet[] {
    const { frameBytes, config } = this;
    const sampleAt = (time: number): number => Math.round((time * config.sampleRate) / 1e6);
    const astray = Math.abs(sampleAt(timestamp) - this.written) > sampleAt(TOLERANCE);
    const first = this.broken || astray ? sampleAt(timestamp) : this.written;
    const end = Math.min(first + Math.floor(data.length / frameBytes), sampleAt(this.end));
    if (end <= Math.max(first, this.written)) return [];
    this.broken = false;
    const packets: Packet[] = [];
    const quiet = new Uint8Array(frameBytes * Math.max(0, Math.min(first - this.written, config.sampleRate)));
    quiet.fill(this.silentByte);
    while (this.written < first) packets.push(this.append(quiet.subarray(0, frameBytes * (first - this.written))));
    return [...packets, this.append(data.subarray(frameBytes * (this.written - first), frameBytes * (end - first)))];
  }

  interrupt(): void {
    this.broken = true;
  }

  splice(): Packet[] {
    this.interrupt();
    return [];
  }

  finish(): Packet[] {
    return [];
  }

  private append(data: Uint8Array): Packet {
    const now = (): number => Math.round((1e6 * this.written) / this.config.sampleRate);
    const timestamp = now();
    this.written += data.length / this.frameBytes;
    return { data, key: true, timestamp, duration: now() - timestamp };
  }
}
