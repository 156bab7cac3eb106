// What the search and the writer of one plane, colour or alpha, are told: byte offsets in a block of memory that `PlaneTask` fills.

// Integers: the picture and the effort.
export const COLUMNS = 0;
export const ROWS = 4;
/** The addresses of the reconstruction, of the list of waiting frames, and of a block's worth of room at their stride. */
export const PICTURE = 8;
export const FRAMES = 12;
export const TARGET = 16;
export const SCRATCH = 20;
/** The addresses of the colour space's `CHROMA_WEIGHTS`, and of the matrix for `loadYuv`. */
export const SPACE = 24;
export const FIXED_MATRIX = 28;
export const IS_ALPHA = 32;
export const SEARCH_RADIUS = 36;
export const REFINE = 40;
export const TYPE_COUNT = 44;
/** The address of two integers for each column. */
export const ABOVE = 48;
export const QUICK = 60;
export const MINI = 92;

// Integers: the frame. Steps and initial values are seven each.
export const MAY_SKIP = 52;
export const HORIZON = 56;
export const STEPS = 64;
export const INITIAL = 96;

// Reals.
export const LAMBDA = 128;
export const MARGIN = 136;
/** The shares of red, green and blue in Y, in U and in V. */
export const MATRIX = 144;
/** For Y, U and V: a block's squared error for a unit of error, and what a unit adds to the mean of red, green and blue. */
export const SENSITIVITY = 216;
export const GREY_SHARE = 240;

// The search's own room.
export const MEAN = 264;
export const CENTRE = 288;
export const SPREAD_FIT = 312;
export const VALUES = 336;
export const BEST_VALUES = 368;
export const TRIED_VALUES = 400;
export const RICE = 432;
export const TRIALS = 448;
export const PRICES = 608;

/** Seven reals, one over each step. */
export const INVERSE_STEPS = 1120;

// The writer's own room: the two tables, and a byte for each Rice parameter.
export const COMMAND_LIST = 1184;
export const MASK_LIST = 1440;
export const PARAMETERS = 1696;

/** The block types, the flat one first. */
export const TYPES = 1728;
export const TYPE_BYTES = 96;
// Integers of a type, named as in `BlockType`. The variables that it updates are bytes.
export const TYPE_METHOD = 0;
export const TYPE_GRID = 4;
export const TYPE_CHROMA_GRID = 8;
export const TYPE_INDEX_BITS = 12;
export const TYPE_COMMAND = 16;
export const TYPE_RUN_COMMAND = 20;
export const TYPE_BY_SUB_MODE = 24;
export const TYPE_UPDATE_COUNT = 28;
export const TYPE_UPDATE = 32;
export const TYPE_CHROMA_BITS = 40;
export const TYPE_NUMBER = 44;
// What the search keeps for a type: its values, and as a real its likely cost.
export const TYPE_VALUES = 48;
export const TYPE_COST = 80;

/** A band keeps an integer for each command from frame to frame. */
export const COMMAND_COUNT = 64;
