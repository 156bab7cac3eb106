// The numbers that the format names. The kernels import this file too, so it holds only constants.

// The seven colour variables. Alpha's A and E take the places of Y and D.
export const Y = 0;
export const U = 1;
export const V = 2;
export const D = 3;
export const DY = 4;
export const DU = 5;
export const DV = 6;

// Commands.
export const NARROW_QUANTISERS = 0x04;
export const WIDE_QUANTISERS = 0x08;
export const FLAT_RUN = 0x1b;
export const END = 0x20;
export const SKIP_RUN = 0x21;
export const TRANSLATED_RUN = 0x22;
export const SET_PARAMETER = 0x23;
export const SET_VECTOR = 0x24;
export const FLAG_ON = 0x26;
export const FLAG_OFF = 0x27;
export const SET_COLOR = 0x40;
// Commands of alpha alone.
export const OPAQUE_RUN = 0x0b;
export const TRANSPARENT_RUN = 0x12;

/** The flag that switches the masks of delta updates. */
export const DELTA_MASKS = -1;
/** The standing mask while masks are off. It lets every variable through. */
export const NO_MASKS = -1;
