/** A frame may take this part of the room, so that some is always left for those that follow. */
const MOST_OF_ROOM = 0.85;
/** It is planned to be no fuller than this after the frames in view, or after half a second if that is longer. */
const USUAL_FULLNESS = 0.45;

/** What is expected of a frame. */
export interface Load {
  bits: number;
  /** Whether it is sent in one packet with the frame after it. */
  carried: boolean;
}

/** A buffer that each packet enters at once, and that drains at a steady rate. It holds a second, or a frame if that is longer. */
export class BufferModel {
  /** The bits that leave from one packet to the next. */
  private readonly drain: number;
  private readonly size: number;
  private fullness = 0;

  constructor(bitrate: number, frameRate: number) {
    this.drain = bitrate / frameRate;
    this.size = Math.max(bitrate, this.drain);
  }

  /** The most bits that the next frame may take. */
  get limit(): number {
    return MOST_OF_ROOM * Math.max(this.size - this.fullness, 1);
  }

  /** Takes a frame, with which so many packets are complete. */
  add(bits: number, packets: number): void {
    this.fullness = Math.max(this.fullness + bits - packets * this.drain, 0);
  }

  /** The factor by which the next frames must all shrink to fit. Those out of view are expected to take `usual` bits. */
  excess(loads: Load[], usual: number): number {
    let [room, bits, held, excess] = [this.limit, 0, 0, 0];
    for (const load of loads) {
      bits += load.bits;
      excess = Math.max(excess, bits / room);
      held++;
      if (!load.carried) [room, held] = [room + held * this.drain, 0];
    }
    const frames = Math.max(loads.length, this.size / this.drain / 2);
    const budget =
      frames * this.drain + Math.max(USUAL_FULLNESS * this.size - this.fullness, (-frames * this.drain) / 2);
    return Math.max(excess, (bits + (frames - loads.length) * usual) / budget);
  }
}
