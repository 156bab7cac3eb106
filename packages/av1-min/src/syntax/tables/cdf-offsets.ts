// Generated from the AV1 specification by scripts/extract-tables.mjs.

/** Rows: 4, symbols: 4. */
export const PARTITION_W8 = 0;
/** Rows: 4, symbols: 10. */
export const PARTITION_W16 = 20;
/** Rows: 4, symbols: 10. */
export const PARTITION_W32 = 64;
/** Rows: 4, symbols: 10. */
export const PARTITION_W64 = 108;
/** Rows: 3, symbols: 2. */
export const SKIP = 152;
/** Rows: 1, symbols: 4. */
export const DELTA_Q = 161;
/** Rows: 25, symbols: 13. */
export const INTRA_FRAME_Y_MODE = 166;
/** Rows: 13, symbols: 13. */
export const UV_MODE_CFL_NOT_ALLOWED = 516;
/** Rows: 13, symbols: 14. */
export const UV_MODE_CFL_ALLOWED = 698;
/** Rows: 8, symbols: 7. */
export const ANGLE_DELTA = 893;
/** Rows: 1, symbols: 8. */
export const CFL_SIGN = 957;
/** Rows: 6, symbols: 16. */
export const CFL_ALPHA = 966;
/** Rows: 22, symbols: 2. */
export const FILTER_INTRA = 1068;
/** Rows: 1, symbols: 5. */
export const FILTER_INTRA_MODE = 1134;
/** Rows: 3, symbols: 2. */
export const TX_8X8 = 1140;
/** Rows: 3, symbols: 3. */
export const TX_16X16 = 1149;
/** Rows: 3, symbols: 3. */
export const TX_32X32 = 1161;
/** Rows: 3, symbols: 3. */
export const TX_64X64 = 1173;
/** Rows: 26, symbols: 7. */
export const INTRA_TX_TYPE_SET1 = 1185;
/** Rows: 39, symbols: 5. */
export const INTRA_TX_TYPE_SET2 = 1393;
/** Rows: 1, symbols: 2. */
export const USE_WIENER = 1627;
/** Rows: 3, symbols: 8. */
export const SEGMENT_ID = 1630;
/** Rows: 1, symbols: 2. */
export const INTRABC = 1657;
/** Rows: 21, symbols: 2. */
export const PALETTE_Y_MODE = 1660;
/** Rows: 2, symbols: 2. */
export const PALETTE_UV_MODE = 1723;
/** Rows: 7, symbols: 7. */
export const PALETTE_Y_SIZE = 1729;
/** Rows: 7, symbols: 7. */
export const PALETTE_UV_SIZE = 1785;
/** Rows: 5, symbols: 2. */
export const PALETTE_SIZE_2_Y_COLOR = 1841;
/** Rows: 5, symbols: 3. */
export const PALETTE_SIZE_3_Y_COLOR = 1856;
/** Rows: 5, symbols: 4. */
export const PALETTE_SIZE_4_Y_COLOR = 1876;
/** Rows: 5, symbols: 5. */
export const PALETTE_SIZE_5_Y_COLOR = 1901;
/** Rows: 5, symbols: 6. */
export const PALETTE_SIZE_6_Y_COLOR = 1931;
/** Rows: 5, symbols: 7. */
export const PALETTE_SIZE_7_Y_COLOR = 1966;
/** Rows: 5, symbols: 8. */
export const PALETTE_SIZE_8_Y_COLOR = 2006;
/** Rows: 5, symbols: 2. */
export const PALETTE_SIZE_2_UV_COLOR = 2051;
/** Rows: 5, symbols: 3. */
export const PALETTE_SIZE_3_UV_COLOR = 2066;
/** Rows: 5, symbols: 4. */
export const PALETTE_SIZE_4_UV_COLOR = 2086;
/** Rows: 5, symbols: 5. */
export const PALETTE_SIZE_5_UV_COLOR = 2111;
/** Rows: 5, symbols: 6. */
export const PALETTE_SIZE_6_UV_COLOR = 2141;
/** Rows: 5, symbols: 7. */
export const PALETTE_SIZE_7_UV_COLOR = 2176;
/** Rows: 5, symbols: 8. */
export const PALETTE_SIZE_8_UV_COLOR = 2216;
/** Rows: 21, symbols: 2. */
export const TXFM_SPLIT = 2261;
/** Rows: 2, symbols: 16. */
export const INTER_TX_TYPE_SET1 = 2324;
/** Rows: 1, symbols: 12. */
export const INTER_TX_TYPE_SET2 = 2358;
/** Rows: 4, symbols: 2. */
export const INTER_TX_TYPE_SET3 = 2371;
/** Rows: 1, symbols: 4. */
export const MV_JOINT = 2383;
/** Rows: 2, symbols: 2. */
export const MV_SIGN = 2388;
/** Rows: 2, symbols: 11. */
export const MV_CLASS = 2394;
/** Rows: 2, symbols: 2. */
export const MV_CLASS0_BIT = 2418;
/** Rows: 4, symbols: 4. */
export const MV_CLASS0_FR = 2424;
/** Rows: 2, symbols: 2. */
export const MV_CLASS0_HP = 2444;
/** Rows: 20, symbols: 2. */
export const MV_BIT = 2450;
/** Rows: 2, symbols: 4. */
export const MV_FR = 2510;
/** Rows: 2, symbols: 2. */
export const MV_HP = 2520;
/** Rows: 65, symbols: 2. */
export const TXB_SKIP = 2526;
/** Rows: 4, symbols: 5. */
export const EOB_PT_16 = 2721;
/** Rows: 4, symbols: 6. */
export const EOB_PT_32 = 2745;
/** Rows: 4, symbols: 7. */
export const EOB_PT_64 = 2773;
/** Rows: 4, symbols: 8. */
export const EOB_PT_128 = 2805;
/** Rows: 4, symbols: 9. */
export const EOB_PT_256 = 2841;
/** Rows: 2, symbols: 10. */
export const EOB_PT_512 = 2881;
/** Rows: 2, symbols: 11. */
export const EOB_PT_1024 = 2903;
/** Rows: 90, symbols: 2. */
export const EOB_EXTRA = 2927;
/** Rows: 6, symbols: 2. */
export const DC_SIGN = 3197;
/** Rows: 40, symbols: 3. */
export const COEFF_BASE_EOB = 3215;
/** Rows: 420, symbols: 4. */
export const COEFF_BASE = 3375;
/** Rows: 210, symbols: 4. */
export const COEFF_BR = 5475;
/** Rows: 4, symbols: 13. */
export const Y_MODE = 6525;
/** Rows: 3, symbols: 2. */
export const SKIP_MODE = 6581;
/** Rows: 4, symbols: 2. */
export const IS_INTER = 6590;
/** Rows: 5, symbols: 2. */
export const COMP_MODE = 6602;
/** Rows: 5, symbols: 2. */
export const COMP_REF_TYPE = 6617;
/** Rows: 9, symbols: 2. */
export const UNI_COMP_REF = 6632;
/** Rows: 9, symbols: 2. */
export const COMP_REF = 6659;
/** Rows: 6, symbols: 2. */
export const COMP_BWD_REF = 6686;
/** Rows: 18, symbols: 2. */
export const SINGLE_REF = 6704;
/** Rows: 6, symbols: 2. */
export const NEW_MV = 6758;
/** Rows: 2, symbols: 2. */
export const ZERO_MV = 6776;
/** Rows: 6, symbols: 2. */
export const REF_MV = 6782;
/** Rows: 3, symbols: 2. */
export const DRL_MODE = 6800;
/** Rows: 8, symbols: 8. */
export const COMPOUND_MODE = 6809;
/** Rows: 16, symbols: 3. */
export const INTERP_FILTER = 6881;
/** Rows: 22, symbols: 2. */
export const USE_OBMC = 6945;
/** Rows: 22, symbols: 3. */
export const MOTION_MODE = 7011;
/** Entries in all tables together. */
export const CDFS_LENGTH = 7099;
