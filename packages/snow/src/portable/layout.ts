// Sizes that the portable code and the pixel kernels agree on.

/** Repeated samples on each side of a reference plane: a 32-sample window and its filter fit wholly outside. */
export const MARGIN: i32 = 48;

/** src/plain/prediction.ts lays out a source. */
export const SOURCE_BYTES: i32 = 32;
/** A lattice's entry holds, in 32 bits each, the origins of its four planes and the address of its tiles' wishes. */
export const LATTICE_BYTES: i32 = 32;
