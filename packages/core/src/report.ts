import type { Plane } from './plane';

/** A motion vector in luma samples, from a block to its prediction. */
export interface MotionVector {
  x: number;
  y: number;
  /** Which reference it points into, in the format's own numbering. */
  reference: number;
}

/** One coded block, in luma samples. It may reach past the picture's edge. */
export interface BlockReport {
  x: number;
  y: number;
  width: number;
  height: number;
  kind: 'intra' | 'inter' | 'skip';
  /** The format's own name for how the block is coded. */
  mode: string;
  vectors: MotionVector[];
  bits: number;
}

/** One band of a wavelet transform. */
export interface BandReport {
  plane: number;
  /** 0 is the coarsest. */
  level: number;
  orientation: 'LL' | 'HL' | 'LH' | 'HH';
  bits: number;
  /** The coefficients as a picture to look at: 8 bits, with 128 for zero. */
  picture: Plane;
}

/** The decisions behind one decoded frame. */
export interface FrameReport {
  type: 'I' | 'P' | 'B';
  /** The size of its packet. */
  bytes: number;
  /** The format's own quantiser, if it has one for the frame. */
  qp?: number;
  blocks: BlockReport[];
  bands?: BandReport[];
}
