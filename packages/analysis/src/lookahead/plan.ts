import type { Frame } from '@x/core';

/** A frame that a planned frame is expected to be predicted from. */
export interface PlannedReference {
  /** Its `index`. */
  index: number;
  /** x and y for each 16x16 block, in quarters of a luma sample, good to about half a sample. */
  vectors: Int16Array;
}

/** What rate control needs to know of a frame. */
export interface FrameOutline {
  /** An `inter` frame ends a group and is coded first; the `bi` frames of the group lie before it. */
  type: 'key' | 'inter' | 'bi';
  /** 0 for key and inter frames, and from 1 down the hierarchy for bi frames. */
  layer: number;
  /** To add to log2 of the quantiser step: 0 if nothing is predicted from this frame, and less the more that is. */
  offset: number;
  /** The SATD of its best predictions at half size. */
  complexity: number;
}

/** How to code one frame. It is plain data. */
export interface FramePlan extends FrameOutline {
  /** A copy of the source, which is now the caller's. */
  frame: Frame;
  /** Its place in display order, counted from the look-ahead's first frame. */
  index: number;
  /** Whether the structure lets other frames be predicted from it. */
  referenced: boolean;
  /** The nearest frames before and after it that are coded earlier and referenced. */
  past: PlannedReference | undefined;
  future: PlannedReference | undefined;
  /** The size of the grid of 16x16 blocks, rounded up. */
  columns: number;
  rows: number;
  /** For each block, to add to log2 of the frame's step. */
  blockOffsets: Float32Array;
  /** The frames already planned to follow it, in coding order. */
  upcoming: FrameOutline[];
  /** Whether the stream ends after `upcoming`. */
  ending: boolean;
}
