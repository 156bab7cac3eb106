import { invalidOption, unsupported, type AudioConfig, type Packet } from '@x/core';
import type { Sink } from '../io/sink';
import type { MediaMuxer, VideoConfig, VideoInit } from '../types';
import { resolveVideo } from './checks';
import { takesAudio, titleOf, type OutputContainer } from './outputs';
import { VideoFeed } from './video-feed';

/** The most that one track's packets may take while they wait for the other's. */
const MAX_WAITING_BYTES = 2 ** 25;
/** What a waiting packet costs beside its data. */
const PACKET_BYTES = 256;

/** The first packet of each track. There is no sound if the file ended without any. */
export interface Firsts {
  video: Packet | undefined;
  audio: Packet | undefined;
}

/** The container's side of a muxer. It gets both tracks' packets in the order of their times. */
export interface Writer {
  /** Stretches of this many microseconds stay together in each track. */
  granule?: number;
  video(packet: Packet): Promise<void>;
  audio(packet: Packet): Promise<void>;
  finish(): Promise<void>;
}

/** What a {@link Writer} is made from, once both tracks have begun. */
export interface Job {
  container: OutputContainer;
  sink: Sink;
  video: VideoConfig;
  audio: AudioConfig | undefined;
  first: Firsts;
}

class Queue {
  bytes = 0;
  private packets: Packet[] = [];
  private next = 0;

  get head(): Packet | undefined {
    return this.packets[this.next];
  }

  push(packet: Packet): void {
    this.packets.push(packet);
    this.bytes += packet.data.length + PACKET_BYTES;
  }

  take(): Packet {
    const packet = this.packets[this.next++];
    this.bytes -= packet.data.length + PACKET_BYTES;
    if (8 * this.next >= this.packets.length) [this.packets, this.next] = [this.packets.slice(this.next), 0];
    return packet;
  }
}

/** What the muxers that take sound have in common: checks, and interleaving in bounded memory. */
export class InterleavingMuxer implements MediaMuxer {
  private readonly job: Omit<Job, 'first'>;
  private readonly feed: VideoFeed;
  private readonly pictures = new Queue();
  private readonly sound = new Queue();
  private writer: Writer | undefined;
  /** The latest call's work, which the next waits for. */
  private work = Promise.resolve();

  /** @internal */
  constructor(
    { container, sink, video, audio }: Omit<Job, 'first' | 'video'> & { video: VideoInit },
    private readonly start: (job: Job) => Writer,
  ) {
    this.job = { container, sink, video: resolveVideo(container, video), audio };
    if (audio && !takesAudio(container, audio)) {
      throw unsupported(`this ${audio.codec} sound cannot be written to ${titleOf(container)}`);
    }
    this.feed = new VideoFeed(this.job.video);
  }

  /** Takes the video's packets in decoding order. Their bytes must not change afterwards. */
  async write(packet: Packet): Promise<void> {
    const { container } = this.job;
    // An edit list can hide what comes before time 0.
    if (packet?.discard && !(packet.timestamp < 0 && (container === 'mp4' || container === 'mov'))) {
      throw unsupported(
        `${titleOf(container)} cannot hide this frame, which an edit list cuts out; decode and encode it`,
      );
    }
    // A repeat of no picture means something only in AVI, where it takes up time.
    const isVoid = packet?.data?.length === 0 && container !== 'avi' && !this.writer && !this.pictures.head;
    for (const each of isVoid ? [] : this.feed.add(packet)) this.pictures.push(each);
    await this.inTurn(() => this.drain(false));
  }

  /** Takes the sound's packets in order. Their bytes must not change afterwards. */
  async writeAudio(packet: Packet): Promise<void> {
    if (!this.job.audio) throw invalidOption('the muxer was made without an audio track');
    if (!Number.isFinite(packet.timestamp)) throw invalidOption(`a packet has the time ${packet.timestamp}`);
    if (packet.data.length > 0) this.sound.push(packet);
    await this.inTurn(() => this.drain(false));
  }

  /** Writes the index and fills in the headers. The sink is left open. */
  finish(): Promise<void> {
    for (const each of this.feed.flush()) this.pictures.push(each);
    return this.inTurn(async () => {
      await this.drain(true);
      await this.started(true).finish();
    });
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    return (this.work = this.work.then(step, step));
  }

  private started(isEnd: boolean): Writer {
    const first = { video: this.pictures.head, audio: this.sound.head };
    return (this.writer ??= this.start({
      ...this.job,
      audio: isEnd && !first.audio ? undefined : this.job.audio,
      first,
    }));
  }

  private async drain(isEnd: boolean): Promise<void> {
    const { pictures, sound } = this;
    for (let [a, b] = [pictures.head, sound.head]; a ?? b; [a, b] = [pictures.head, sound.head]) {
      const mustWait = this.job.audio && !(a && b) && pictures.bytes + sound.bytes <= MAX_WAITING_BYTES;
      // The headers need the first picture, however much sound comes before it.
      if ((mustWait || !(a ?? this.writer)) && !isEnd) return;
      const writer = this.started(isEnd);
      const slot = ({ timestamp }: Packet): number => Math.floor(timestamp / (writer.granule ?? 1));
      await (a && (!b || slot(a) <= slot(b)) ? writer.video(pictures.take()) : writer.audio(sound.take()));
    }
  }
}
