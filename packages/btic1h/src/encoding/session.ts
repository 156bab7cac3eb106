import { cloneFrame, resizeFrame, type Frame, type Packet } from '@x/core';
import { checkFrame } from '@x/core/kit';
import type { FrameRecords } from '../decoding/canvas';
import { BandCoder } from './band-coder';
import { writeFrame } from './frame-writer';
import type { FramePlan } from './plan';
import { Planner, type Timing } from './planner';
import { resolveSettings, type Btic1hEncoderOptions, type Settings } from './settings';

/** Bands that lie one after the other, as one view. */
function whole(bands: Uint8Array[]): Uint8Array {
  const length = bands.reduce((sum, band) => sum + band.length, 0);
  return new Uint8Array(bands[0].buffer, bands[0].byteOffset, length);
}

/** All that an encoder does but decide blocks, which the plain encoder does in place and the threaded one in workers. */
export class Session {
  readonly settings: Settings;
  readonly planner: Planner;
  /** It writes every frame, whether or not it decides any of it. */
  private readonly coder: BandCoder;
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
      // The levels have a third as many pixels as the picture, so together they get a sixth of its cap.
      const share = (width * height) / (2 * options.width * options.height);
      const maxBitrate = options.maxBitrate && Math.ceil(share * options.maxBitrate);
      this.levels.push(new Session({ ...still, width, height, maxBitrate }));
    }
  }

  /** Checks a frame and queues it. `take` hands its pixels to whoever decides them, and says if all are opaque. */
  add(frame: Frame, take: () => boolean): void {
    checkFrame(frame, this.settings);
    this.planner.add(frame, take());
    let smaller = frame;
    this.mipmaps.push(
      this.levels.map((level) => {
        smaller = resizeFrame(smaller, level.settings.width, level.settings.height);
        return level.encodeInPlace(smaller)[0].data;
      }),
    );
  }

  /** Takes a frame, or with none flushes, deciding blocks on this thread. */
  encodeInPlace(frame?: Frame): Packet[] {
    const { coder, planner } = this;
    const packets: Packet[] = [];
    if (frame) this.add(frame, () => coder.push(frame.planes[0]));
    else planner.restart();
    while (planner.ready(!frame)) packets.push(this.codeHere(...planner.next()));
    return packets;
  }

  /** Makes the packet of a frame that workers have decided. */
  finish(plan: FramePlan, timing: Timing, records: FrameRecords): Packet {
    const data = this.write(plan, records);
    if (this.onReconstruction) this.coder.paint(records);
    return this.accept(plan, timing, data);
  }

  /** Decides and writes a frame, more than once if `maxBitrate` needs it. */
  private codeHere(plan: FramePlan, timing: Timing): Packet {
    const { coder } = this;
    const { color, alpha } = coder.decide(plan);
    const records = { color: whole(color), alpha: plan.alpha ? whole(alpha) : undefined, space: this.settings.space };
    const data = this.write(plan, records);
    const coarser = this.planner.retry(plan, data.length);
    if (coarser) {
      coder.rewind();
      return this.codeHere(coarser, timing);
    }
    coder.paint(records);
    return this.accept(plan, timing, data);
  }

  private write(plan: FramePlan, records: FrameRecords): Uint8Array {
    const stream = (part: Uint8Array, alpha: boolean): Uint8Array => this.coder.write(plan, part, alpha);
    return writeFrame(this.settings, records, stream, this.mipmaps[0]);
  }

  private accept(plan: FramePlan, timing: Timing, data: Uint8Array): Packet {
    this.mipmaps.shift();
    this.planner.record(plan, data.length);
    this.onReconstruction?.(cloneFrame(this.coder.canvas.view(timing.timestamp, timing.duration)));
    return { data, key: plan.key, ...timing };
  }
}
