// Regenerates src/syntax/tables/ from the AV1 specification: node scripts/extract-tables.mjs DIR, where DIR is a checkout of
// github.com/AOMediaCodec/av1-spec. Run prettier on the result.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { URL } from 'node:url';

const text = ['08.decoding.process.md', '09.parsing.process.md', '10.additional.tables.md']
  .map((name) => readFileSync(join(process.argv[2], name), 'utf8'))
  .join('\n')
  .replace(/\/\/.*|\/\*.*?\*\//g, '');

/** The numbers of a table, flattened. */
function table(name) {
  const body = new RegExp(`^\\s*${name}\\s*(?:\\[[^\\]]*\\]\\s*)+=\\s*(\\{[-\\d\\s,*{}]*\\})`, 'm').exec(text)[1];
  const products = body.replace(/\s/g, '').match(/[-\d*]+/g);
  return products.map((product) => product.split('*').reduce((a, b) => a * b, 1));
}

/** The rows of a CDF table, each without its final 32768 and counter. */
function cdfRows(name) {
  const values = table(`Default_${name}_Cdf`);
  const length = values.findIndex((value, i) => value === 32768 && values[i + 1] === 0) + 2;
  return Array.from({ length: values.length / length }, (_, i) => values.slice(i * length, (i + 1) * length - 2));
}

const words = (list) => list.trim().split(/\s+/);
const INTRA = words(`
  Partition_W8 Partition_W16 Partition_W32 Partition_W64 Skip Delta_Q Intra_Frame_Y_Mode Uv_Mode_Cfl_Not_Allowed
  Uv_Mode_Cfl_Allowed Angle_Delta Cfl_Sign Cfl_Alpha Filter_Intra Filter_Intra_Mode Tx_8x8 Tx_16x16 Tx_32x32 Tx_64x64
  Intra_Tx_Type_Set1 Intra_Tx_Type_Set2 Use_Wiener Segment_Id Intrabc Palette_Y_Mode Palette_Uv_Mode Palette_Y_Size
  Palette_Uv_Size ${['Y', 'Uv'].flatMap((plane) => [2, 3, 4, 5, 6, 7, 8].map((size) => `Palette_Size_${size}_${plane}_Color`)).join(' ')}`);
const COEFFICIENT = words(`
  Txb_Skip Eob_Pt_16 Eob_Pt_32 Eob_Pt_64 Eob_Pt_128 Eob_Pt_256 Eob_Pt_512 Eob_Pt_1024 Eob_Extra Dc_Sign Coeff_Base_Eob
  Coeff_Base Coeff_Br`);
const INTER = words(`
  Y_Mode Skip_Mode Is_Inter Comp_Mode Comp_Ref_Type Uni_Comp_Ref Comp_Ref Comp_Bwd_Ref Single_Ref New_Mv Zero_Mv Ref_Mv
  Drl_Mode Compound_Mode Interp_Filter Use_Obmc Motion_Mode`);
/** Intra block copy shares these with inter frames. */
const COPY = words(`
  Txfm_Split Inter_Tx_Type_Set1 Inter_Tx_Type_Set2 Inter_Tx_Type_Set3 Mv_Joint Mv_Sign Mv_Class Mv_Class0_Bit Mv_Class0_Fr
  Mv_Class0_Hp Mv_Bit Mv_Fr Mv_Hp`);
/** The specification gives these once, but each vector component adapts a copy of its own. */
const PER_COMPONENT = words('Mv_Sign Mv_Class0_Bit Mv_Class0_Hp Mv_Bit Mv_Hp');

const digits = (value, count) => value.toString(32).padStart(count, '0');
const packRow = (row) => row.map((value, i) => digits(value - (row[i - 1] ?? 0), 3)).join('');

/** Tables as text: each is its symbol count, then the differences of every row, in base 32. */
const pack = (tables) => tables.map((rows) => digits(rows[0].length + 1, 1) + rows.map(packRow).join('')).join(' ');

function rowsOf(name, set) {
  const rows = cdfRows(name);
  if (COEFFICIENT.includes(name)) return rows.slice((set * rows.length) / 4, ((set + 1) * rows.length) / 4);
  return PER_COMPONENT.includes(name) ? [...rows, ...rows] : rows;
}

function write(name, constants) {
  const body = constants.map(([doc, declaration]) => `/** ${doc} */\nexport const ${declaration};\n`).join('');
  const head = '// Generated from the AV1 specification by scripts/extract-tables.mjs.\n\n';
  writeFileSync(new URL(`../src/syntax/tables/${name}.ts`, import.meta.url), head + body);
}

let end = 0;
const offsets = [...INTRA, ...COPY, ...COEFFICIENT, ...INTER].map((name) => {
  const rows = rowsOf(name, 0);
  const start = end;
  end += rows.length * (rows[0].length + 2);
  return [`Rows: ${rows.length}, symbols: ${rows[0].length + 1}.`, `${name.toUpperCase()} = ${start}`];
});
write('cdf-offsets', [...offsets, ['Entries in all tables together.', `CDFS_LENGTH = ${end}`]]);

const packed = (names, set = 0) => `'${pack(names.map((name) => rowsOf(name, set)))}'`;
write('default-cdfs', [
  [
    'Section 9.4: the tables that any frame may use, apart from coefficients.',
    `INTRA_CDFS = ${packed([...INTRA, ...COPY])}`,
  ],
  [
    'Section 9.4: the four sets of coefficient tables.',
    `COEFFICIENT_CDFS = [${[0, 1, 2, 3].map((set) => packed(COEFFICIENT, set))}]`,
  ],
  ['Section 9.4: the tables of inter frames.', `INTER_CDFS = ${packed(INTER)}`],
]);

const list = (values) => `[${values}]`;
const steps = (name) =>
  list(
    [0, 256].map((start) =>
      list(
        table(name)
          .slice(start, start + 256)
          .map((q, i, all) => q - (all[i - 1] ?? 0)),
      ),
    ),
  );
write('quantisers', [
  ['Dc_Qlookup for 8 and 10 bits, as differences.', `DC_Q_DIFFERENCES = ${steps('Dc_Qlookup')}`],
  ['Ac_Qlookup for 8 and 10 bits, as differences.', `AC_Q_DIFFERENCES = ${steps('Ac_Qlookup')}`],
]);

const joined = (...names) => list(names.flatMap(table));
write('intra', [
  [
    'Sm_Weights_Tx: the weights for a side of n start at index n - 4.',
    `SMOOTH_WEIGHTS = ${joined(...[4, 8, 16, 32, 64].map((n) => `Sm_Weights_Tx_${n}x${n}`))}`,
  ],
  ['Dr_Intra_Derivative, by angle.', `INTRA_DERIVATIVE = ${joined('Dr_Intra_Derivative')}`],
  ['Intra_Filter_Taps: [mode][sample][tap].', `INTRA_FILTER_TAPS = ${joined('Intra_Filter_Taps')}`],
  ['Cdef_Directions: [direction][distance][row, column].', `CDEF_DIRECTIONS = ${joined('Cdef_Directions')}`],
]);
write('inter', [
  ['Subpel_Filters: [type][sixteenth][tap].', `SUBPEL_FILTERS = ${joined('Subpel_Filters')}`],
  ['Warped_Filters: [position][tap].', `WARPED_FILTERS = ${joined('Warped_Filters')}`],
  [
    'Obmc_Mask: the mask of length n starts at index n - 2.',
    `OBMC_MASKS = ${joined(...[2, 4, 8, 16, 32].map((n) => `Obmc_Mask_${n}`))}`,
  ],
]);

/** The level of the quantiser matrices that we use, and where the 32x32 and the 32x16 one lie in its tables. */
const MATRIX_LEVEL = 1;
const matrices = [0, 1].flatMap((chroma) => {
  const all = table('Quantizer_Matrix').slice((2 * MATRIX_LEVEL + chroma) * 3344);
  return [...all.slice(336, 1360), ...all.slice(2192, 2704)];
});
write('matrices', [
  ['The level of these quantiser matrices.', `MATRIX_LEVEL = ${MATRIX_LEVEL}`],
  [
    'Quantizer_Matrix, 32x32 and 32x16 for luma and then for chroma. A character is an entry minus the one above, plus 80.',
    `MATRIX_DIFFERENCES = ${JSON.stringify(String.fromCharCode(...matrices.map((entry, i) => (entry - (matrices[i - 32] ?? 0) + 80) & 255)))}`,
  ],
]);
