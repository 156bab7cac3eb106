import { checkFrame, cloneFrame, resizeFrame, type Frame, type Packet } from '@x/core';
import type { FrameRecords } from '../reconstruct/canvas';
import { BandCoder, type BandRecords } from './band-coder';
import { writeFrame } from './frame-writer';
import type { FramePlan } from './plan';
import { Planner, type Timing } from './planner';
import { resolveSettings, type Btic1hEncoderOptions, type Settings } from './settings';

/** Joins the bands of all lanes, which take turns from the top of the picture down. */
function interleave(lanes: Uint8Array[][]): Uint8Array {
  const bands = lanes[0].flatMap((_, i) => lanes.flatMap((lane) => lane.slice(i, i + 1)));
  const records = new Uint8Array(bands.reduce((sum, band) => sum + band.length, 0));
  bands.reduce((at, band) => (records.set(band, at), at + band.length), 0);
  return records;
}

/** All that an encoder does but decide blocks, which the plain encoder does in place and the threaded one in workers. */
export class Session {
  readonly settings: Settings;
  readonly planner: Planner;
  /** It paints every frame, whether or not it decides any of it. */
  readonly coder: BandCoder;
  /** One for each smaller level, which is coded as a still. */
  private readonly levels: Session[] = [];
  private readonly mipmaps: Uint8Array[][] = [];
  private readonly onReconstruction: Btic1hEncoderOptions['onReconstruction'];

  constructor(options: Btic1hEncoderOptions) {
    this.settings = resolveSettings(options);
    this.planner = new Planner(this.settings);
    this.coder = new BandCoder(this.settings);
    this.onReconstruction = options.onReconstruction;
    const still = {
      ...options,
      mipmaps: false,
      keyInterval: 1,
      sliceRows: undefined,
      onReconstruction: undefined,
      bitrate: undefined,
    };
    for (let { width, height } = options; this.settings.mipmaps && (width > 2 || height > 2);) {
      [width, height] = [Math.ceil(width / 2), Math.ceil(height / 2)];
      this.levels.push(new Session({ ...still, width, height }));
    }
  }

  /** Checks a frame and queues it for planning. Its pixels are for the caller to hand to whoever decides them. */
  add(frame: Frame): void {
    checkFrame(frame, this.settings);
    this.planner.add(frame);
    this.mipmaps.push(
      this.levels.map((level) => {
        frame = resizeFrame(frame, level.settings.width, level.settings.height);
        return level.encodeInPlace(frame)[0].data;
      }),
    );
  }

  /** Takes a frame, or with none flushes, deciding blocks on this thread. */
  encodeInPlace(frame?: Frame): Packet[] {
    const packets: Packet[] = [];
    if (frame) this.add(frame);
    if (frame) this.coder.push(frame.planes[0]);
    else this.planner.restart();
    while (this.planner.ready(!frame)) {
      const [plan, timing] = this.planner.next();
      packets.push(this.finish(plan, timing, this.gather(plan, [this.coder.decide(plan)])));
    }
    return packets;
  }

  gather(plan: FramePlan, lanes: BandRecords[]): FrameRecords {
    const alpha = plan.alpha ? interleave(lanes.map((lane) => lane.alpha)) : undefined;
    return { color: interleave(lanes.map((lane) => lane.color)), alpha, space: this.settings.space };
  }

  finish(plan: FramePlan, timing: Timing, records: FrameRecords): Packet {
    const stream = (part: Uint8Array, alpha: boolean): Uint8Array => this.coder.write(plan, part, alpha);
    const data = writeFrame(this.settings, records, stream, this.mipmaps.shift() ?? []);
    this.planner.record(plan, data.length);
    this.coder.paint(records);
    this.onReconstruction?.(cloneFrame(this.coder.canvas.view(timing.timestamp, timing.duration)));
    return { data, key: plan.key, ...timing };
  }
}
