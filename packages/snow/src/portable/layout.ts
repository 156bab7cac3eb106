// Sizes that the portable code and the pixel kernels agree on.

/** Repeated samples on each side of a reference plane: a 32-sample window and its filter fit wholly outside. */
export const MARGIN: i32 = 48;

/** A source says what one cell is predicted from. src/plain/prediction.ts has its layout. */
export const SOURCE_BYTES: i32 = 32;
/** A lattice's entry holds, in 32 bits each, the origins of its four planes and the address of its wishes, which say for each tile what must be filtered. */
export const LATTICE_BYTES: i32 = 32;
/** The word of that entry which has the wishes. */
export const LATTICE_WISHES: i32 = 4;
export const TILE_WEIGHT_BYTES: i32 = 8 * 512;

/** The words in which a range coder rests between calls. The low end of an encoder's interval is a decoder's offset. */
export const enum Register {
  Range,
  Low,
  /** The addresses of the next byte and of the end. */
  Position,
  End,
  Count,
}

/** What a decoder notes of each block for a report: its first cell's column and row, and the range decoder after it. */
export const enum Logged {
  X,
  Y,
  Position,
  Range,
  Count,
}

/** Why blocks or a band cannot be read. */
export const enum Fault {
  None,
  IntegerTooLong,
  NoSuchReference,
  ColourOutOfRange,
  CoefficientTooLarge,
}
