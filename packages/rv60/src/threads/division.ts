import type { Frame } from '@x/core';
import type { Painter } from '../decoding/stream-decoder';

/** How many frames may be due and still with the workers. It evens out frames that take unequal times. */
export const DEPTH = 6;

/** A frame that workers have yet to finish. */
export interface Pending {
  frame: Promise<Frame>;
  /** Says that the frame's samples may be overwritten. */
  release(frame: Frame): void;
}

/** A way to divide decoding between the calling thread, which always parses, and workers. */
export interface Division extends Painter<Pending> {
  /** Frees what it holds in the workers. */
  close(): void;
}
