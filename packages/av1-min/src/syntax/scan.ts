import { COEF_STRIDE, SCAN_BASE_SHIFT, SCAN_LIMIT_SHIFT, SCAN_RANGE_SHIFT, SCAN_ROWS_SHIFT } from '../layout';
import { IDTX } from './constants';

/** 0 for a two-dimensional transform type, 1 for a horizontal and 2 for a vertical one. */
export function txClassOf(type: number): number {
  return type <= IDTX ? 0 : 2 - (type & 1);
}

/** Visits the coefficients in scan order. Square blocks zigzag; the others run each diagonal the same way. */
function walk(width: number, height: number, txClass: number, visit: (row: number, column: number) => void): void {
  if (txClass) {
    for (let i = 0; i < width * height; i++) {
      if (txClass === 1) visit(i % height, Math.floor(i / height));
      else visit(Math.floor(i / width), i % width);
    }
    return;
  }
  for (let diagonal = 0; diagonal < width + height - 1; diagonal++) {
    const downwards = width === height ? diagonal & 1 : width < height;
    const first = Math.max(0, diagonal - width + 1);
    const last = Math.min(diagonal, height - 1);
    for (let i = first; i <= last; i++) {
      const row = downwards ? i : first + last - i;
      visit(row, diagonal - row);
    }
  }
}

/** Coeff_Base_Ctx_Offset. `shape` is negative for a tall transform and positive for a wide one. */
function baseOffset(row: number, column: number, shape: number): number {
  if (row + column === 0) return 0;
  if (shape < 0 && row < 2) return 11;
  if (shape > 0 && column < 2) return 16;
  return row + column < 2 ? 1 : row + column < 4 ? 6 : 21;
}

/** The scan of a transform size and class, and the rank of each coefficient in it, as src/layout.ts describes them. */
export function buildScan(widthLog2: number, heightLog2: number, txClass: number): [Int32Array, Uint16Array] {
  const width = 1 << Math.min(widthLog2, 5);
  const height = 1 << Math.min(heightLog2, 5);
  const scan = new Int32Array(width * height);
  const ranks = new Uint16Array(width * height);
  let index = 0;
  let rows = 0;
  walk(width, height, txClass, (row, column) => {
    const along = txClass === 1 ? column : row;
    const base = txClass ? 26 + 5 * Math.min(along, 2) : baseOffset(row, column, widthLog2 - heightLog2);
    const near = txClass ? along === 0 : row < 2 && column < 2;
    const range = index === 0 ? 0 : near ? 7 : 14;
    const limit = index || txClass ? 4 : 0;
    rows = Math.max(rows, row + 1);
    const contexts = (base << SCAN_BASE_SHIFT) | (range << SCAN_RANGE_SHIFT) | (limit << SCAN_LIMIT_SHIFT);
    scan[index++] = (row * COEF_STRIDE + column) | contexts | (rows << SCAN_ROWS_SHIFT);
    ranks[row * width + column] = index;
  });
  return [scan, ranks];
}
