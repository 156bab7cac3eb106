import type { VideoConfig } from '@x/containers/lazy';
import { CodecError, moved, type ErrorCode, type Packet, type PictureLayout, type Service } from '@x/core';
import type { Media, Origin } from '../input/media';
import { openOn } from '../input/open';
import type { Job } from '../job';
import { noteTaker, type Note } from '../notes';
import type { ConvertOptions } from '../options';
import { onGrid } from '../output/grid';
import { VideoWriter } from '../output/video';
import { retagged } from '../picture/colors';
import { upright } from '../picture/upright';
import { planConversion } from '../plan';
import type { Platform } from '../platform';
import { Threads } from '../threads';
import { DEFAULT_FRAME_RATE } from '../timing';
import type { Stretch } from './survey';
import { difference, thumbnail, type Difference, type Thumbnail } from './thumbnail';

/** In milliseconds: how long a worker goes on before it reports its progress. */
const STEP = 150;

/** A conversion as plain data. */
export interface SegmentSetup {
  origin: Origin;
  options: ConvertOptions;
  source: Job['source'];
}

/** What decoding a stretch has shown. */
export interface Scan {
  times: number[];
  /** From each frame to the next, which for the last lies beyond the stretch. */
  differences: Difference[];
  lastDuration: number;
  /** The time of the frame after the stretch, if there is one. */
  next?: number;
  /** Of its first frame, as it goes to be fitted. */
  layout?: PictureLayout;
  damage: { code: ErrorCode; reason: string; frame?: number }[];
}

export interface Segment {
  /** In the input. */
  startTime: number | undefined;
  /** In the output: when each frame starts, and when the last ends. */
  times: number[];
  end: number;
  /** Of the whole conversion's first frame, to which all are fitted. */
  layout: PictureLayout;
  rate: Job['segmentRate'];
}

export interface Encoded {
  video?: VideoConfig;
  packets: Packet[];
  notes: Note[];
}

/** Opens the input by itself, and scans or encodes one part of it after another. No frame leaves it. */
export class SegmentWorker {
  private opened: Promise<Media> | undefined;
  private steps: AsyncGenerator<number, Encoded> | undefined;

  constructor(
    private readonly platform: Platform,
    private readonly setup: SegmentSetup,
  ) {}

  async scan({ start, end, renumber }: Stretch): Promise<Scan> {
    const media = await this.open();
    const scan: Scan = { times: [], differences: [], lastDuration: 0, damage: [] };
    const onDamage = ({ code, reason, frame }: CodecError): void =>
      void scan.damage.push({ code, reason, frame: frame === undefined ? frame : frame + renumber });
    let before: Thumbnail | undefined;
    for await (const frame of media.frames({ ...start, onDamage, reuseFrames: true })) {
      const after = thumbnail(frame);
      if (before) scan.differences.push(difference(before, after));
      before = after;
      if (frame.timestamp >= end) return { ...scan, next: frame.timestamp };
      if (!scan.layout) {
        const { width, height, format, bitDepth, colorSpace } = upright(frame, media.video ?? {});
        scan.layout = { width, height, format, bitDepth, colorSpace };
      }
      scan.times.push(frame.timestamp);
      scan.lastDuration = frame.duration;
    }
    return scan;
  }

  begin(segment: Segment): void {
    this.steps = this.encode(segment);
  }

  /** Goes on with the segment. Returns how many frames that took in, or at the end the result. */
  async step(): Promise<number | Encoded> {
    const { value } = await (this.steps as AsyncGenerator<number, Encoded>).next();
    return typeof value === 'number'
      ? value
      : moved(
          value,
          value.packets.map(({ data }) => data),
        );
  }

  async close(): Promise<void> {
    await (await this.opened)?.close();
  }

  private open(): Promise<Media> {
    const { file, options } = this.setup.origin;
    return (this.opened ??= openOn(this.platform, file, { ...options, threads: 1 }));
  }

  private async *encode({ startTime, times, end, layout, rate }: Segment): AsyncGenerator<number, Encoded> {
    const { platform, setup } = this;
    const { options, source } = setup;
    const [notes, say] = noteTaker();
    const result: Encoded = { packets: [], notes };
    const threads = new Threads(platform, { threads: 1 });
    const firstLayout = retagged(layout, options.colorSpace);
    const job: Job = { ...planConversion(options), platform, threads, source, say, firstLayout, segmentRate: rate };
    const coder = new VideoWriter(job, (video) => {
      result.video = video;
      // A copy, since a packet may be a view of more than should be moved.
      const write = (packet: Packet): void =>
        void result.packets.push({ ...packet, data: new Uint8Array(packet.data) });
      return { write: (packet) => Promise.resolve(write(packet)), finish: () => Promise.resolve() };
    });
    const writer =
      job.format.name === 'avi' ? onGrid(coder, job, source.frameRate ?? DEFAULT_FRAME_RATE, times[0]) : coder;
    // The scan has reported the damage.
    const request = { startTime, maxFrames: times.length, onDamage: () => undefined, upright: true, reuseFrames: true };
    let [count, reported, since] = [0, 0, Date.now()];
    for await (const frame of (await this.open()).frames(request)) {
      const [timestamp, next = end] = times.slice(count, ++count + 1);
      await writer.write({ ...retagged(frame, options.colorSpace), timestamp, duration: Math.round(next) - timestamp });
      if (Date.now() - since < STEP) continue;
      yield count - reported;
      [reported, since] = [count, Date.now()];
    }
    if (count < times.length) throw new CodecError('invalid-data', 'the file has changed while it was being read');
    await writer.finish(end);
    if (count > reported) yield count - reported;
    return result;
  }
}

export function segmentService(platform: Platform): Service<SegmentSetup, SegmentWorker> {
  return { name: 'convert/segments', create: (setup) => new SegmentWorker(platform, setup) };
}
