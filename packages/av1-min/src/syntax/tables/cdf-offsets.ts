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
/** Rows: 65, symbols: 2. */
export const TXB_SKIP = 1630;
/** Rows: 4, symbols: 5. */
export const EOB_PT_16 = 1825;
/** Rows: 4, symbols: 6. */
export const EOB_PT_32 = 1849;
/** Rows: 4, symbols: 7. */
export const EOB_PT_64 = 1877;
/** Rows: 4, symbols: 8. */
export const EOB_PT_128 = 1909;
/** Rows: 4, symbols: 9. */
export const EOB_PT_256 = 1945;
/** Rows: 2, symbols: 10. */
export const EOB_PT_512 = 1985;
/** Rows: 2, symbols: 11. */
export const EOB_PT_1024 = 2007;
/** Rows: 90, symbols: 2. */
export const EOB_EXTRA = 2031;
/** Rows: 6, symbols: 2. */
export const DC_SIGN = 2301;
/** Rows: 40, symbols: 3. */
export const COEFF_BASE_EOB = 2319;
/** Rows: 420, symbols: 4. */
export const COEFF_BASE = 2479;
/** Rows: 210, symbols: 4. */
export const COEFF_BR = 4579;
/** Rows: 4, symbols: 13. */
export const Y_MODE = 5629;
/** Rows: 3, symbols: 2. */
export const SKIP_MODE = 5685;
/** Rows: 4, symbols: 2. */
export const IS_INTER = 5694;
/** Rows: 5, symbols: 2. */
export const COMP_MODE = 5706;
/** Rows: 5, symbols: 2. */
export const COMP_REF_TYPE = 5721;
/** Rows: 9, symbols: 2. */
export const UNI_COMP_REF = 5736;
/** Rows: 9, symbols: 2. */
export const COMP_REF = 5763;
/** Rows: 6, symbols: 2. */
export const COMP_BWD_REF = 5790;
/** Rows: 18, symbols: 2. */
export const SINGLE_REF = 5808;
/** Rows: 6, symbols: 2. */
export const NEW_MV = 5862;
/** Rows: 2, symbols: 2. */
export const ZERO_MV = 5880;
/** Rows: 6, symbols: 2. */
export const REF_MV = 5886;
/** Rows: 3, symbols: 2. */
export const DRL_MODE = 5904;
/** Rows: 8, symbols: 8. */
export const COMPOUND_MODE = 5913;
/** Rows: 16, symbols: 3. */
export const INTERP_FILTER = 5985;
/** Rows: 22, symbols: 2. */
export const USE_OBMC = 6049;
/** Rows: 22, symbols: 3. */
export const MOTION_MODE = 6115;
/** Rows: 21, symbols: 2. */
export const TXFM_SPLIT = 6203;
/** Rows: 2, symbols: 16. */
export const INTER_TX_TYPE_SET1 = 6266;
/** Rows: 1, symbols: 12. */
export const INTER_TX_TYPE_SET2 = 6300;
/** Rows: 4, symbols: 2. */
export const INTER_TX_TYPE_SET3 = 6313;
/** Rows: 1, symbols: 4. */
export const MV_JOINT = 6325;
/** Rows: 2, symbols: 2. */
export const MV_SIGN = 6330;
/** Rows: 2, symbols: 11. */
export const MV_CLASS = 6336;
/** Rows: 2, symbols: 2. */
export const MV_CLASS0_BIT = 6360;
/** Rows: 4, symbols: 4. */
export const MV_CLASS0_FR = 6366;
/** Rows: 2, symbols: 2. */
export const MV_CLASS0_HP = 6386;
/** Rows: 20, symbols: 2. */
export const MV_BIT = 6392;
/** Rows: 2, symbols: 4. */
export const MV_FR = 6452;
/** Rows: 2, symbols: 2. */
export const MV_HP = 6462;
/** Entries in all tables together. */
export const CDFS_LENGTH = 6468;
