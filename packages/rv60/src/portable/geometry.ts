import { IntraFlag } from './layout';

/** Luma samples around the coded area of a picture: enough for the widest block and its taps. Chroma has half. */
export const BORDER = 96;

/**
 * The sizes that follow from a frame's (format.md, 2), and the layout of a picture in the heap.
 *
 * All planes share one stride: below the luma, each row holds a row of U, and half a stride on, the row of V.
 */
export class Geometry {
  readonly width: i32;
  readonly height: i32;
  readonly codedWidth: i32;
  readonly codedHeight: i32;
  /** Rows of superblocks. */
  readonly rows: i32;
  readonly stride: i32;
  /** From the first luma sample to the first of U. */
  readonly chromaOffset: i32;
  readonly pictureBytes: i32;

  constructor(width: i32, height: i32) {
    this.width = width;
    this.height = height;
    this.codedWidth = (width + 15) & ~15;
    this.codedHeight = (height + 15) & ~15;
    this.rows = (height + 63) >> 6;
    // An odd number of cache lines, so that a column of samples spreads over the whole cache.
    this.stride = ((this.codedWidth + 2 * BORDER + 63) & ~63) | 64;
    this.chromaOffset = (this.codedHeight + BORDER + (BORDER >> 1)) * this.stride - (BORDER >> 1);
    this.pictureBytes = 3 * ((this.codedHeight >> 1) + BORDER) * this.stride;
  }

  /** From a picture's address, which is that of its first luma sample, to the luma sample (x, y). */
  lumaAt(x: i32, y: i32): i32 {
    return y * this.stride + x;
  }

  /** From a picture's address to the U sample that goes with the luma sample (x, y). */
  chromaAt(x: i32, y: i32): i32 {
    return this.chromaOffset + (y >> 1) * this.stride + (x >> 1);
  }

  /** From a picture's address to the first sample of Y, U or V (0 to 2). */
  planeAt(plane: i32): i32 {
    return plane ? this.chromaOffset + (plane - 1) * (this.stride >> 1) : 0;
  }

  /** Whether a square lies wholly in the coded area. */
  contains(x: i32, y: i32, size: i32): boolean {
    return x + size <= this.codedWidth && y + size <= this.codedHeight;
  }

  /** The luma lines in a row of superblocks. */
  linesInRow(row: i32): i32 {
    return Math.min(64, this.codedHeight - 64 * row);
  }

  /** The luma lines that deblocking has done with, once this many rows of superblocks are made. */
  finalLines(rows: i32): i32 {
    return rows >= this.rows ? this.codedHeight : Math.max(64 * rows - 72, 0);
  }

  /** The bytes of the block map above a row of superblocks. */
  blockRowAt(row: i32): i32 {
    return 2 * row * this.codedWidth;
  }

  /** The `IntraFlag`s for the neighbours of a square (6.2). */
  intraFlags(x: i32, y: i32, size: i32): i32 {
    const hasAboveRight = x + 2 * size <= this.codedWidth && isAboveRightEarlier(x, y, size);
    const hasBelowLeft = y + 2 * size <= this.codedHeight && isBelowLeftEarlier(x, y, size);
    return (
      (y > 0 ? IntraFlag.HasAbove : 0) |
      (x > 0 ? IntraFlag.HasLeft : 0) |
      (hasAboveRight ? IntraFlag.HasAboveRight : 0) |
      (hasBelowLeft ? IntraFlag.HasBelowLeft : 0)
    );
  }
}

/** The side of the largest quadtree node that has an edge at this coordinate. */
function alignment(coordinate: i32): i32 {
  return (coordinate | 64) & -(coordinate | 64);
}

/** Whether the square above and to the right of this one comes before it in decoding order. */
export function isAboveRightEarlier(x: i32, y: i32, size: i32): boolean {
  return y > 0 && alignment(x + size) <= alignment(y);
}

/** Whether the square below and to the left of this one comes before it in decoding order. */
export function isBelowLeftEarlier(x: i32, y: i32, size: i32): boolean {
  return x > 0 && alignment(y + size) < alignment(x);
}
