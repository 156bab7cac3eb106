// The layout of the memory that the encoder shares with its kernels. They import this file, so it has only constants.

/** Red, green and blue of the 16 pixels, each as 16-bit words. */
export const CHANNELS = 0;
/** Seven guides of 16 bytes: the values by which a grid's indices can be chosen. */
export const GUIDES = 96;
export const GUIDE_RED = 0;
export const GUIDE_GREY = 3;
export const GUIDE_Y = 4;
/** 32-bit sums over the pixels: red, green, blue and their squares together, then the square of their total. */
export const SUMS = 208;
/** 32-bit sums of the weights times red, green and blue, of the weights, and of their squares. */
export const MOMENTS = 240;
/** Sums of a block over several frames, as 64 words. */
export const TOTALS = 272;
/** Room for two trials. */
export const TRIALS = 400;
/** The commands and the masks, in their present order. */
export const COMMAND_LIST = 560;
export const MASK_LIST = 816;
export const SCRATCH_BYTES = 1072;

/** A third as a 16-bit fraction, which turns the total of red, green and blue into the grey guide. */
export const THIRD = 10923;

/** A trial's record is followed by the index of each pixel in its luma, U and V grids. */
export const TRIAL_INDICES = 32;
export const TRIAL_BYTES = 80;
