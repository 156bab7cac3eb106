// Between the bits and the pixels, a stream is a list of records: one for each coded block or run of skipped ones.
// The kernels import this file too, so it holds only constants.

export const RECORD_BYTES = 24;

// The bytes of a record, after the first, which is its method.
export const GRID = 1;
export const CHROMA_GRID = 2;
/** Y, U and V, each modulo 256. */
export const COLOR = 3;
/** In a narrow block D; in a wide or planar one the signed halves of Dy, Du and Dv. */
export const SPREAD = 6;
/** Only in the encoder: the number of the block's type among those that it searches. */
export const TYPE = 9;
/** The indices of each grid fill a little-endian number from its top bit down. These are the ends of those numbers. */
export const LUMA_INDICES_END = 16;
export const U_INDICES_END = 20;
export const V_INDICES_END = 24;

// The 32-bit words of a skip's record.
export const COUNT_WORD = 1;
export const DX_WORD = 2;
export const DY_WORD = 3;

// Methods. A flat block is a narrow one without a spread.
export const FLAT = 0;
export const NARROW = 1;
export const WIDE = 2;
export const PLANAR = 3;
export const SKIP = 4;
export const TRANSLATE = 5;
/** Its 16 RGBA pixels follow in the place of three more records. It stands for the methods that no encoder uses. */
export const LITERAL = 6;
export const LITERAL_BYTES = 96;

// Methods of commands that are resolved before a record is made.
export const BY_SUB_MODE = 7;
export const GRADIENT = 8;
export const QUADRANTS = 9;
export const SAMPLES = 10;
export const OPAQUE = 11;
export const TRANSPARENT = 12;
/** The command paints no block. */
export const CONTROL = 13;
