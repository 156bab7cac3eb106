import type { Frame, Packet } from '@x/core';

/** Takes the frames of a job in order. */
export interface FrameWriter {
  write(frame: Frame): Promise<void>;
  /** Takes the sound, once a frame has been written. */
  writeAudio?(packet: Packet): Promise<void>;
  /** `end` is when the last frame ends. */
  finish(end: number): Promise<void>;
  /** Frees what it holds in the workers. */
  close?(): void;
}
