import { COEF_STRIDE, SCAN_BASE_SHIFT, SCAN_LIMIT_SHIFT, SCAN_RANGE_SHIFT, SCAN_ROWS_SHIFT } from '../layout';
import { IDTX } from './constants';

/** 0 for a two-dimensional transform type, 1 for a horizontal and 2 for a vertical one. */
export function txClassOf(type: i32): i32 {
  return type <= IDTX ? 0 : 2 - (type & 1);
}

/** Coeff_Base_Ctx_Offset. `shape` is negative for a tall transform and positive for a wide one. */
function baseOffset(row: i32, column: i32, shape: i32): i32 {
  if (row + column === 0) return 0;
  if (shape < 0 && row < 2) return 11;
  if (shape > 0 && column < 2) return 16;
  return row + column < 2 ? 1 : row + column < 4 ? 6 : 21;
}

/** Lays out the scan of a transform size and class, and the rank of each coefficient in it, as layout.ts describes. */
export class ScanBuilder {
  private readonly machine: Machine;
  private scan: i32 = 0;
  private ranks: i32 = 0;
  private txClass: i32 = 0;
  private shape: i32 = 0;
  private width: i32 = 0;
  /** How many coefficients, and how many rows, the scan has so far. */
  private count: i32 = 0;
  private rows: i32 = 0;

  constructor(machine: Machine) {
    this.machine = machine;
  }

  /** `scan` and `ranks` are addresses. */
  build(scan: i32, ranks: i32, widthLog2: i32, heightLog2: i32, txClass: i32): void {
    const width = 1 << Math.min(widthLog2, 5);
    const height = 1 << Math.min(heightLog2, 5);
    this.scan = scan;
    this.ranks = ranks;
    this.txClass = txClass;
    this.shape = widthLog2 - heightLog2;
    this.width = width;
    this.count = this.rows = 0;
    if (txClass === 0) return this.walkDiagonals(width, height);
    for (let i = 0; i < width * height; i++) {
      if (txClass === 1) this.append(i % height, (i / height) | 0);
      else this.append((i / width) | 0, i % width);
    }
  }

  /** Square blocks zigzag; the others run each diagonal the same way. */
  private walkDiagonals(width: i32, height: i32): void {
    for (let diagonal = 0; diagonal < width + height - 1; diagonal++) {
      const downwards = width === height ? (diagonal & 1) === 1 : width < height;
      const first = Math.max(0, diagonal - width + 1);
      const last = Math.min(diagonal, height - 1);
      for (let i = first; i <= last; i++) {
        const row = downwards ? i : first + last - i;
        this.append(row, diagonal - row);
      }
    }
  }

  private append(row: i32, column: i32): void {
    const { machine, txClass, count } = this;
    const along = txClass === 1 ? column : row;
    const base = txClass ? 26 + 5 * Math.min(along, 2) : baseOffset(row, column, this.shape);
    const near = txClass ? along === 0 : row < 2 && column < 2;
    const range = count === 0 ? 0 : near ? 7 : 14;
    const limit = count || txClass ? 4 : 0;
    this.rows = Math.max(this.rows, row + 1);
    const contexts = (base << SCAN_BASE_SHIFT) | (range << SCAN_RANGE_SHIFT) | (limit << SCAN_LIMIT_SHIFT);
    machine.i32[(this.scan >> 2) + count] = (row * COEF_STRIDE + column) | contexts | (this.rows << SCAN_ROWS_SHIFT);
    machine.u16[(this.ranks >> 1) + row * this.width + column] = ++this.count;
  }
}
