import { invalidOption, type Packet } from '@x/core';
import { isRv60BFrame } from '../codec-tags';
import { frameTiming } from '../time';
import type { VideoConfig } from '../types';
import { checkCodec } from './checks';

/** Checks a track's packets, and times by the frame rate those that come from frames without timestamps. */
export class VideoFeed {
  private isChecked = false;
  private isUntimed = true;
  /** How many untimed frames have been shown, and when the last of them ends. */
  private shown = 0;
  private end = 0;
  /** An untimed RV60 anchor and the B frames after it, which are shown before it. */
  private group: Packet[] = [];

  constructor(private readonly video: VideoConfig) {}

  add(given: Packet): Packet[] {
    if (!ArrayBuffer.isView(given?.data)) throw invalidOption('a muxer takes packets, whose data is a Uint8Array');
    const { data, key, timestamp = 0, duration = 0 } = given;
    if (!Number.isFinite(timestamp + duration))
      throw invalidOption(`a packet has the time ${timestamp} and the duration ${duration}`);
    if (key && data.length > 0 && !this.isChecked) {
      checkCodec(this.video.codec, data);
      this.isChecked = true;
    }
    const packet = { ...given, timestamp, duration };
    if (!(this.isUntimed &&= timestamp === 0)) return [...this.flush(), packet];
    if (this.shown === 0 || this.video.codec !== 'rv60') return [this.timed(packet)];
    const due = isRv60BFrame(data) ? [] : this.flush();
    this.group.push(packet);
    return due;
  }

  flush(): Packet[] {
    const [anchor, ...others] = this.group.splice(0);
    const earlier = others.map((packet) => this.timed(packet));
    return anchor ? [this.timed(anchor), ...earlier] : [];
  }

  private timed(packet: Packet): Packet {
    const duration = packet.duration || frameTiming(this.shown, this.video.frameRate).duration;
    this.shown++;
    this.end += duration;
    return { ...packet, timestamp: this.end - duration, duration };
  }
}
