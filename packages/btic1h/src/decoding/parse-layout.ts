// The memory of the parsing kernel, as byte offsets. The kernel imports this file too, so it holds only constants.

/** Four bytes for each command: its method, its two grids, and a bit for each variable that it updates. */
export const COMMAND_TABLE = 0;
/** In the last of those bytes: a count of blocks follows. */
export const RUN_BIT = 128;
/** The lists of commands and of masks, in their present order. */
export const COMMAND_LIST = 1024;
export const MASK_LIST = 1280;
/** A 32-bit word for each context. */
export const RICE_ROWS = 1536;
/** A 32-bit word for each colour variable, and for its quantiser. */
export const VALUES = 1664;
export const STEPS = 1696;
/** The mask that stands, and the method of the sub-mode. */
export const STANDING_MASK = 1728;
export const SUB_MODE = 1732;
export const RICE_TABLE = 2048;
export const PARSER_BYTES = RICE_TABLE + 16 * 2048;
