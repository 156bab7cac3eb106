// The specification's enumerations, as far as the encoder uses them.

/** Partition: one block. */
export const PARTITION_NONE = 0;
/** Partition: two blocks, one above the other. */
export const PARTITION_HORZ = 1;
/** Partition: two blocks side by side. */
export const PARTITION_VERT = 2;
/** Partition: four quarters, each partitioned again. */
export const PARTITION_SPLIT = 3;
/** Partition: four strips, one above the other. */
export const PARTITION_HORZ_4 = 8;
/** Partition: four strips side by side. */
export const PARTITION_VERT_4 = 9;

/** Intra mode: the mean of the edges. */
export const DC_PRED = 0;
/** Intra mode: vertical, the first directional one. */
export const V_PRED = 1;
/** Intra mode: horizontal. */
export const H_PRED = 2;
/** Intra mode: the last directional one. */
export const D67_PRED = 8;
/** Intra mode: a blend of both edges. */
export const SMOOTH_PRED = 9;
/** Intra mode: a vertical blend. */
export const SMOOTH_V_PRED = 10;
/** Intra mode: a horizontal blend. */
export const SMOOTH_H_PRED = 11;
/** Intra mode: Paeth's predictor. */
export const PAETH_PRED = 12;
/** Intra mode: chroma from luma. */
export const UV_CFL_PRED = 13;

/** Inter mode: the first vector of the stack. */
export const NEARESTMV = 14;
/** Inter mode: a later vector of the stack. */
export const NEARMV = 15;
/** Inter mode: the zero vector, since we send no global motion. */
export const GLOBALMV = 16;
/** Inter mode: a coded vector. */
export const NEWMV = 17;
/** Compound mode: the first pair of the stack. */
export const NEAREST_NEARESTMV = 18;
/** Compound mode: a later pair of the stack. */
export const NEAR_NEARMV = 19;
/** Compound mode: the second vector is coded. */
export const NEAREST_NEWMV = 20;
/** Compound mode: the first vector is coded. */
export const NEW_NEARESTMV = 21;
/** Compound mode: the second vector is coded, against a later pair. */
export const NEAR_NEWMV = 22;
/** Compound mode: the first vector is coded, against a later pair. */
export const NEW_NEARMV = 23;
/** Compound mode: two zero vectors. */
export const GLOBAL_GLOBALMV = 24;
/** Compound mode: both vectors are coded. */
export const NEW_NEWMV = 25;

/** Reference: none. As a block's first reference, it makes the block intra. */
export const NO_FRAME = 0;
/** Reference: the nearest past frame. */
export const LAST_FRAME = 1;
/** Reference: the second past frame. */
export const LAST2_FRAME = 2;
/** Reference: the third past frame. */
export const LAST3_FRAME = 3;
/** Reference: a distant past frame. */
export const GOLDEN_FRAME = 4;
/** Reference: the nearest future frame. */
export const BWDREF_FRAME = 5;
/** Reference: the second future frame. */
export const ALTREF2_FRAME = 6;
/** Reference: the farthest future frame. */
export const ALTREF_FRAME = 7;

/** Motion mode: plain translation. */
export const SIMPLE = 0;
/** Motion mode: blended with the neighbours' predictions. */
export const OBMC = 1;
/** Motion mode: an affine model, fitted to the neighbours' vectors. */
export const LOCALWARP = 2;

/** Transform type: a DCT both ways. The others are numbered as in section 6.10.19. */
export const DCT_DCT = 0;
/** Transform type: no transform either way. Those above it are one-dimensional. */
export const IDTX = 9;

/** Interpolation filter: EIGHTTAP. */
export const REGULAR_FILTER = 0;
/** Interpolation filter: EIGHTTAP_SMOOTH. */
export const SMOOTH_FILTER = 1;
/** Interpolation filter: EIGHTTAP_SHARP. */
export const SHARP_FILTER = 2;

export const MAX_SEGMENTS = 8;
/** The most colours in a palette. */
export const PALETTE_COLORS = 8;
