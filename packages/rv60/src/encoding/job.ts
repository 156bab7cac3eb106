import type { Frame } from '@x/core';
import type { FrameHeader } from '../syntax/packet';

/** All that is needed to encode one frame, apart from the pictures of its anchors. It is plain data. */
export interface FrameJob {
  /** Its codebook bias is the one that the search assumes. */
  header: FrameHeader;
  frame: Frame;
  /** The frame's place in display order, which also names its picture. */
  index: number;
  /** The `index` of the newest anchor and then the older, as far as the frame predicts from them. */
  anchors: number[];
  /** A row's vectors stay within the lines that are final once this many rows from it on are done in its anchors. */
  lead: number;
  /** `EncoderArea.Guides`. */
  guides: Int32Array;
  /** `EncoderArea.QpOffsets`. */
  qpOffsets: Int32Array;
}
