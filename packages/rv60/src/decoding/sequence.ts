import type { Frame, PacketInput } from '@x/core';
import { invalidData } from '@x/core/kit';
import { PICTURE_TIME_MASK, type FrameHeader } from '../syntax/packet';
import { FrameType } from '../portable/unit';

/** A picture, and when it is shown. */
export interface Showing<Picture> {
  picture: Picture;
  timestamp: number;
  duration: number;
}

/** A frame with the times at which it is shown. */
export function timed({ picture, timestamp, duration }: Showing<Frame>): Frame {
  return { ...picture, timestamp, duration };
}

interface Anchor {
  header: FrameHeader;
  timestamp: number;
}

type Timing = Omit<PacketInput, 'data'>;

/** Follows the stream from frame to frame (format.md, 11): which anchors are sound, the order of output, and times. */
export class Sequence<Picture> {
  private newest: Anchor | undefined;
  private older: Anchor | undefined;
  /** The newest anchor, until the frames shown before it are out. It outlives damage. */
  private held: Showing<Picture> | undefined;
  private lastSize = '';

  /** Whether there is an anchor to repeat, or to predict from. */
  get hasNewest(): boolean {
    return this.newest !== undefined;
  }

  get hasOlder(): boolean {
    return this.older !== undefined;
  }

  /** Throws unless the anchors that this frame needs are there. */
  check(header: FrameHeader): void {
    if (header.type === FrameType.I) return;
    const anchor = header.type === FrameType.B ? this.older : this.newest;
    if (!anchor) throw invalidData(`the ${'IPB'[header.type]} frame predicts from a frame that is missing`);
    if (sizeOf(header) !== this.lastSize) {
      throw invalidData(`the size changes from ${this.lastSize} to ${sizeOf(header)} without an I frame`);
    }
  }

  /** Takes a decoded frame, and returns what is now due. */
  add(header: FrameHeader, picture: Picture, { timestamp = 0, duration = 0 }: Timing): Showing<Picture>[] {
    const showing = { picture, timestamp, duration };
    if (header.type === FrameType.B) return [this.timeBetweenAnchors(showing, header)];
    // As in FFmpeg, a change of size also drops the anchor that was held.
    if (sizeOf(header) !== this.lastSize) this.reset();
    const due = this.flush();
    this.lastSize = sizeOf(header);
    this.older = this.newest;
    this.newest = { header, timestamp };
    this.held = showing;
    return due;
  }

  /** Notes a frame that could not be decoded. Unless it is known to be a B frame, the anchors are of no more use. */
  lose(header: FrameHeader | undefined): void {
    if (header?.type !== FrameType.B) this.newest = this.older = undefined;
  }

  /** Gives up the held anchor. */
  flush(): Showing<Picture>[] {
    const due = this.held ? [this.held] : [];
    this.held = undefined;
    return due;
  }

  reset(): void {
    this.newest = this.older = this.held = undefined;
  }

  private timeBetweenAnchors(showing: Showing<Picture>, { pictureTime }: FrameHeader): Showing<Picture> {
    const { held, older, newest } = this;
    if (!held || !older || !newest) return showing;
    const ahead = showing.timestamp - held.timestamp;
    if (showing.duration > 0 && 2 * ahead > showing.duration) {
      // The container counts packets, as AVI does. The times are right, but belong to the frames in display order.
      this.held = { ...showing, picture: held.picture };
      return { ...held, picture: showing.picture };
    }
    if (ahead < 0 && showing.timestamp > older.timestamp) return showing;
    const elapsed = (pictureTime - older.header.pictureTime) & PICTURE_TIME_MASK;
    const span = (newest.header.pictureTime - older.header.pictureTime) & PICTURE_TIME_MASK;
    if (elapsed >= span) return showing;
    const timestamp = older.timestamp + Math.round(((newest.timestamp - older.timestamp) * elapsed) / span);
    return { ...showing, timestamp };
  }
}

function sizeOf({ width, height }: FrameHeader): string {
  return `${width}x${height}`;
}
