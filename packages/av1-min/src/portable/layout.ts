// The structures that kernels read and write in the heap.
// Samples are 16 bits wide at every bit depth. Offsets and strides are in bytes unless a comment says otherwise.

/** Row stride of every prediction buffer. Predictors may write up to eight samples a row, however narrow the block. */
export const PRED_STRIDE = 128;
/** Size of a prediction buffer. */
export const PRED_SIZE = 8192;
/** Size of the scratch area that kernels take as `work`. */
export const WORK_SIZE = 36864;

/** The luma border of a reference: room for the largest block to lie wholly outside, with its filter taps. */
export const REFERENCE_BORDER = 96;

/** Row stride of coefficients, in entries. The four spare entries absorb context updates that fall off the left side. */
export const COEF_STRIDE = 36;
/** Size of the coefficients of a transform block. */
export const COEFS_SIZE = 32 * COEF_STRIDE * 4;
/** Row stride of a forward transform matrix: 32 frequencies, for a pair of samples. */
export const MATRIX_STRIDE = 128;
/** Fractional bits of a forward transform matrix. */
export const MATRIX_BITS = 13;

/** Transform plan (32-bit fields): log2 of the width. */
export const PLAN_WIDTH_LOG2 = 0;
/** Transform plan: log2 of the height. */
export const PLAN_HEIGHT_LOG2 = 4;
/** Transform plan: the forward matrix along rows. */
export const PLAN_ROW_MATRIX = 8;
/** Transform plan: the forward matrix along columns. */
export const PLAN_COLUMN_MATRIX = 12;
/** Transform plan: the inverse network along rows. */
export const PLAN_ROW_NETWORK = 16;
/** Transform plan: the inverse network along columns. */
export const PLAN_COLUMN_NETWORK = 20;
/** Transform plan: the scan, one 32-bit entry per coefficient (see `SCAN_*`). */
export const PLAN_SCAN = 24;
/** Transform plan: for each coefficient in raster order, its 16-bit place in the scan plus one. */
export const PLAN_RANKS = 28;
/** Transform plan: 0 for two-dimensional, 1 for horizontal, 2 for vertical transforms. */
export const PLAN_CLASS = 32;
/** Transform plan: Transform_Row_Shift. */
export const PLAN_ROW_SHIFT = 36;
/** Transform plan: log2 of dqDenom. */
export const PLAN_DEQUANT_SHIFT = 40;
/** Transform plan: 1 if the row matrix is a DCT's, whose symmetry halves the work, plus 2 if the column matrix is. */
export const PLAN_SYMMETRY = 44;
/** Size of a transform plan. */
export const PLAN_SIZE = 48;
/** The heap that all plans take, with their scans and matrices. */
export const PLANS_SIZE = 192 * 1024;

/** Scan entry: mask of the position, row * COEF_STRIDE + column. */
export const SCAN_POSITION_MASK = 2047;
/** Scan entry: shift of the six-bit offset of the coeff_base context. */
export const SCAN_BASE_SHIFT = 11;
/** Scan entry: shift of the four-bit offset of the coeff_br context. */
export const SCAN_RANGE_SHIFT = 17;
/** Scan entry: shift of the three-bit limit on the neighbours' part of the coeff_base context. */
export const SCAN_LIMIT_SHIFT = 21;
/** Scan entry: shift of the number of rows that the scan has touched so far. */
export const SCAN_ROWS_SHIFT = 24;

/** Kind of one-dimensional transform: the DCT. */
export const DCT = 0;
/** Kind of one-dimensional transform: the ADST. */
export const ADST = 1;
/** Kind of one-dimensional transform: the ADST with its output reversed. */
export const FLIPADST = 2;
/** Kind of one-dimensional transform: scaling alone. */
export const IDENTITY = 3;

/** Inverse network: for each input, the byte that gives its slot. */
export const NETWORK_INPUTS = 0;
/** Inverse network: for each output, the byte that gives its slot, plus 128 if it is negated. */
export const NETWORK_OUTPUTS = 64;
/** Inverse network: its steps, each eight 16-bit fields: kind, slots a and b, unused, and a 2x2 matrix. */
export const NETWORK_STEPS = 128;
/** Network step: the end. */
export const STEP_END = 0;
/** Network step: sum and difference. */
export const STEP_HADAMARD = 1;
/** Network step: multiplication by the matrix, with 12 fractional bits. */
export const STEP_ROTATE = 2;
/** Network step: the whole four-point ADST. */
export const STEP_ADST4 = 3;

/** Quantiser: the 32-bit step of the DC coefficient. */
export const QUANT_DC = 0;
/** Quantiser: the 32-bit step of the other coefficients. */
export const QUANT_AC = 4;
/** Quantiser: squared coefficient error that 1/256 bit is worth, a 64-bit float. */
export const QUANT_LAMBDA = 8;
/** Quantiser result: the sum of the squared coefficients, a 64-bit float. */
export const QUANT_ENERGY = 16;
/** Quantiser result: by how much the levels lower the squared error, a 64-bit float. */
export const QUANT_GAIN = 24;
/** Quantiser result: the 32-bit rate of the end of block and the levels, in 1/256 bit. */
export const QUANT_RATE = 32;
/** Quantiser result: the 32-bit sum of the levels' magnitudes. */
export const QUANT_TOTAL = 36;
/** Quantiser: the three 32-bit floats of the `appraise` kernel's model: scale, slope and offset. */
export const QUANT_MODEL = 40;
/** Quantiser: the address of its weighting. */
export const QUANT_WEIGHTING = 52;
/** Size of a quantiser. */
export const QUANT_SIZE = 64;

/** Weighting, laid out like coefficients: the 32-bit entries of the quantiser matrix, where 32 leaves a step alone. */
export const WEIGHTING_MATRIX = 0;
/** Weighting: the 32-bit floats that each coefficient's squared error is multiplied by. */
export const WEIGHTING_WEIGHTS = COEFS_SIZE;
/** Size of a weighting. */
export const WEIGHTING_SIZE = 2 * COEFS_SIZE;

/** Rate table (16-bit entries, 1/256 bit): coeff_base, [42][4]. */
export const RATE_BASE = 0;
/** Rate table: coeff_base_eob, [4][4], by level. */
export const RATE_BASE_EOB = 336;
/** Rate table: all the coeff_br of a level, [21][16], by level. */
export const RATE_RANGE = 368;
/** Rate table: eob_extra, [9][2]. */
export const RATE_EOB_EXTRA = 1040;
/** Size of a rate table. */
export const RATE_SIZE = 1088;

/**
 * A token is a 32-bit record of what the arithmetic coder will be told. Below this it is a symbol: the start and the end
 * of its interval in 64ths, from bits 14 and 4, and how many symbols follow it. From here on it is a literal: its length
 * from bit 16, and its value.
 */
export const TOKEN_LITERAL = 1 << 28;
/** This token holds the place of cdef_idx, which is chosen later. */
export const TOKEN_CDEF = 2 << 28;
/** Room for the tokens of a superblock. A coefficient has at most eight, and the modes have fewer than two a sample. */
export const TOKENS_SIZE = 4 * 10 * 3 * 64 * 64;

/** Intra edges: AboveRow[0]. The corner lies before it. */
export const EDGE_ABOVE = 32;
/** Intra edges: LeftCol[0]. The corner lies before it. */
export const EDGE_LEFT = 352;
/** Intra edges (32-bit fields from here on): how many samples above came from the picture. */
export const EDGE_ABOVE_COUNT = 672;
/** Intra edges: how many samples to the left came from the picture. */
export const EDGE_LEFT_COUNT = 676;
/** Intra edges: the width of the block. */
export const EDGE_WIDTH = 680;
/** Intra edges: the height of the block. */
export const EDGE_HEIGHT = 684;
/** Intra edges: the bit depth. */
export const EDGE_BIT_DEPTH = 688;
/** Size of the intra edges. */
export const EDGE_SIZE = 704;
/** The treatment of an intra edge that stands for upsampling; 0 to 3 are filter strengths. */
export const UPSAMPLE = 4;

/** Walk (32-bit fields): the address of the block that is looked for. */
export const WALK_SOURCE = 0;
/** Walk: the address of the same place in the reference. */
export const WALK_ORIGIN = 4;
/** Walk: the stride of both. */
export const WALK_STRIDE = 8;
/** Walk: the block's width, a multiple of 8, and then its height. */
export const WALK_BLOCK = 12;
/** Walk: the least x and y in whole samples, and then the greatest. */
export const WALK_BOUNDS = 20;
/** Walk: the vector that the result will be coded against. */
export const WALK_PREDICTED = 36;
/** Walk: what a bit of vector is worth in SAD. */
export const WALK_LAMBDA = 40;
/** Walk: the kernel's own; the best vector so far, the one before it, and the cost of the best. */
export const WALK_STATE = 44;
/** Walk: the vectors that it may start from. */
export const WALK_GUESSES = 56;
/** Size of a walk, with four guesses. */
export const WALK_SIZE = 72;

/** What compound predictions have subtracted, so that they fit 16 bits. */
export const COMPOUND_BIAS = 8192;

/** In a deblocking map, marks a unit whose leading edge is filtered. The low bits are 1, 2 or 3: size 4, 8 or 16. */
export const DEBLOCK_EDGE = 128;
/** Deblocking settings: the mask of the level. */
export const DEBLOCK_LEVEL_MASK = 63;
/** Deblocking settings: the plane is chroma. */
export const DEBLOCK_CHROMA = 64;
/** Deblocking settings: the edges are horizontal. */
export const DEBLOCK_HORIZONTAL = 128;

/** CDEF settings: shift of the three bits of damping, which follow the frame header's six bits of strength. */
export const CDEF_DAMPING_SHIFT = 6;
/** CDEF settings: the plane is luma. */
export const CDEF_LUMA = 512;
/** The sample value that CDEF takes as lying outside the picture. */
export const CDEF_UNAVAILABLE = 0x8000;
/** Size of a CDEF block: 16-bit column and row in units of 8 luma samples, direction, and the luma strength's scale. */
export const CDEF_BLOCK_SIZE = 8;
