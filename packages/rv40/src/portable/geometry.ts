/** Luma samples around the coded area of a picture: enough for a macroblock and its taps. Chroma has half. */
export const BORDER = 32;

/**
 * The sizes that follow from a frame's (format.md, 2), and the layout of a picture in the heap.
 *
 * A picture's address is that of its first luma sample. All planes share one stride: below the luma, each line holds a
 * line of U, and half a stride on, that of V. Then come the stored vectors, four for each macroblock.
 */
export class Geometry {
  readonly width: i32;
  readonly height: i32;
  /** In macroblocks. */
  readonly columns: i32;
  readonly rows: i32;
  readonly stride: i32;
  /** From a picture's address to the first sample of U, and to the vectors. */
  readonly chromaOffset: i32;
  readonly vectorOffset: i32;
  /** What a picture takes before its address, and in all. */
  readonly leadingBytes: i32;
  readonly pictureBytes: i32;

  constructor(width: i32, height: i32) {
    const columns = (width + 15) >> 4;
    const rows = (height + 15) >> 4;
    // An odd number of cache lines, so that a column of samples spreads over the whole cache.
    const stride = ((16 * columns + 2 * BORDER + 63) & ~63) | 64;
    const vectorOffset = (24 * rows + 2 * BORDER) * stride;
    const leadingBytes = BORDER * stride + BORDER;
    this.width = width;
    this.height = height;
    this.columns = columns;
    this.rows = rows;
    this.stride = stride;
    this.chromaOffset = (16 * rows + BORDER + (BORDER >> 1)) * stride - (BORDER >> 1);
    this.vectorOffset = vectorOffset;
    this.leadingBytes = leadingBytes;
    this.pictureBytes = leadingBytes + vectorOffset + 16 * columns * rows;
  }
}
