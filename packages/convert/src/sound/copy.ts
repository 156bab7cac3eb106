import type { AudioConfig, Packet } from '@x/core';
import type { Say } from '../notes';
import type { OutputFormat } from '../output/formats';
import type { SoundTrack } from './track';

/** In microseconds: how far the count of frames may stray from the timestamps, and what a decoder needs to warm up. */
const TOLERANCE = 30_000;
const PRIMING = 100_000;
/** In microseconds: a frame that begins this little before the pictures, as FFmpeg's Vorbis does, is moved up to them. */
const LEAD = 5000;

/** The codecs in which a frame can be dropped or repeated without upsetting the length of its neighbours. */
const MOVABLE = ['aac', 'mp3', 'mp2', 'ac3', 'eac3', 'opus'];

/** A frame's duration without its rounding to microseconds, which would add up. */
function exactDuration({ codec, sampleRate }: AudioConfig, { duration }: Packet): number {
  const rate = codec === 'opus' ? 48_000 : sampleRate;
  return (1e6 * Math.round((duration * rate) / 1e6)) / rate;
}

/** An MPEG audio frame with the header of this one, no checksum and no bits: it decodes as silence. */
function silentMpegFrame(like: Uint8Array): Uint8Array {
  const frame = new Uint8Array(like.length);
  frame.set([like[0], like[1] | 1, like[2], like[3]]);
  return frame;
}

/** Copies coded frames. Players count samples, so frames are laid end to end, and repeated or dropped to follow drift. */
export class FrameCopy implements SoundTrack {
  end = Infinity;
  /** When the next frame is due. */
  private clock: number | undefined;
  /** The time of the input's next frame, if it follows on. */
  private expected = -Infinity;
  private start = 0;
  private broken = true;

  constructor(
    readonly config: AudioConfig,
    private readonly format: OutputFormat,
    private readonly say: Say,
  ) {
    // These can hide frames before time 0. Opus says in its header what to hide, and starts at 0.
    const hides = ['mp4', 'mov', 'mkv'].includes(format.name) && ['aac', 'mp3', 'mp2', 'ac3'].includes(config.codec);
    if (hides) this.start = -PRIMING;
    if (!format.timed) this.clock = 0;
  }

  push(packet: Packet): Packet[] {
    const isMovable = MOVABLE.includes(this.config.codec);
    const timestamp = !isMovable && packet.timestamp >= -LEAD && packet.timestamp < 0 ? 0 : packet.timestamp;
    const exact = exactDuration(this.config, packet);
    const middle = timestamp + exact / 2;
    if (middle < this.start || middle >= this.end) return [];
    if (exact && isMovable) return this.lay(packet, exact);
    if (timestamp < Math.max(this.start, this.expected)) return [];
    // The first packet of Vorbis gives no samples, so the next has the same time.
    this.expected = timestamp + Math.min(1, packet.duration);
    return [{ ...packet, timestamp }];
  }

  interrupt(): void {
    this.broken = true;
  }

  splice(start: number): Packet[] {
    // The clock says which frames overlap, more exactly than the time of the splice.
    this.start = start - PRIMING;
    this.interrupt();
    return [];
  }

  finish(): Packet[] {
    return [];
  }

  private lay(packet: Packet, duration: number): Packet[] {
    const { timestamp, data } = packet;
    const drifted = !this.broken && Math.abs(timestamp - this.expected) < TOLERANCE;
    this.expected = timestamp + duration;
    const tolerance = drifted ? Math.max(TOLERANCE, 0.75 * duration) : duration / 2;
    if (this.clock === undefined && timestamp < this.start) return [];
    const late = timestamp - (this.clock ??= timestamp);
    if (late < -tolerance) return [];
    this.broken = false;
    const next = (bytes: Uint8Array): Packet => {
      const time = this.clock ?? 0;
      this.clock = time + duration;
      return {
        ...packet,
        data: bytes,
        timestamp: Math.round(time),
        duration: Math.round(this.clock) - Math.round(time),
      };
    };
    if (late <= tolerance) return [next(data)];
    if (this.config.codec.startsWith('mp')) {
      const quiet = silentMpegFrame(data);
      return [...Array.from({ length: Math.round(late / duration) }, () => next(quiet)), next(data)];
    }
    if (drifted) return [next(data), next(data)];
    if (!this.format.timed)
      this.say('sound', `${this.format.title} cannot record a gap in the sound, so what follows is early`);
    this.clock = timestamp;
    return [next(data)];
  }
}
