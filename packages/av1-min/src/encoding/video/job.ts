// What passes between the planner and whichever thread codes a frame. All of it is plain data.
import type { Frame } from '@x/core';
import type { Switches } from '../../portable/switches';
import type { FrameHeader } from '../../syntax/frame-header';

/** The frames around one that is to be denoised. */
export interface Surroundings {
  /** Those before it and those after it, each the nearest first. */
  sides: Frame[][];
  /** The quantiser step, on the orthonormal scale of 8-bit samples, that the differences are judged against. */
  step: number;
}

/** What a frame keeps of its motion for later ones. */
export interface SavedMotion {
  /** As `MotionField` lays them out. */
  trajectories: Uint8Array;
  /** The order hint of its ALTREF_FRAME. */
  altOrderHint: number;
}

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
  /** For each 8x8 samples, how much more their errors count than their superblock's. */
  importance: Float32Array | undefined;
  /** By name, from LAST_FRAME on. A name that is not used repeats another's frame. */
  references: Reference[];
  /** The order hints of all the frames that this one or a later one may refer to. */
  retained: number[];
  /** The names that are searched, and their pairs. */
  singles: number[];
  pairs: number[][];
  /** The look-ahead's vectors to the nearest past reference and any future one, and how many frames back those are. */
  guides: { distance: number; vectors: Int16Array }[];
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
