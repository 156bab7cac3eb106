// What passes between the planner and whichever thread codes a frame. All of it is plain data.
import type { Frame } from '@x/core';
import type { Guide } from '../inter/frame';
import type { Switches } from '../switches';
import type { FrameHeader } from '../syntax/frame-header';
import type { SavedMotion } from '../syntax/motion-field';

/** What later frames need of a coded one. */
export interface ReferenceData {
  /** The memory of its picture, borders included, unless that stays with the one encoder that will need it. */
  samples: Uint8Array | undefined;
  cdfs: Uint16Array;
  motion: SavedMotion | undefined;
}

/** A frame that others refer to. */
export interface Reference {
  /** Its place in display order. */
  orderHint: number;
  /** Absent until it is coded. */
  data: ReferenceData | undefined;
}

/** One frame to code. */
export interface FrameJob {
  frame: Frame;
  header: FrameHeader;
  switches: Switches;
  /** For each superblock: its quantiser, and the squared error that a bit is worth. */
  qIndices: number[];
  lambdas: number[];
  /** By name, from LAST_FRAME on. A name that is not used repeats another's frame. */
  references: Reference[];
  /** The order hints of all the frames that this one or a later one may refer to. */
  retained: number[];
  /** The names that are searched, and their pairs. */
  singles: number[];
  pairs: number[][];
  guides: Guide[];
  /** Whether the result needs `reference`, and `shown`. */
  referenced: boolean;
  reconstructed: boolean;
}

/** A coded frame. */
export interface FrameResult {
  /** Its frame OBU. */
  data: Uint8Array;
  reference: ReferenceData | undefined;
  /** What a decoder shows. */
  shown: Frame | undefined;
}
