import {
  ADST,
  DCT,
  FLIPADST,
  IDENTITY,
  MATRIX_BITS,
  MATRIX_STRIDE,
  PLAN_CLASS,
  PLAN_COLUMN_MATRIX,
  PLAN_COLUMN_NETWORK,
  PLAN_DEQUANT_SHIFT,
  PLAN_HEIGHT_LOG2,
  PLAN_RANKS,
  PLAN_ROW_MATRIX,
  PLAN_ROW_NETWORK,
  PLAN_ROW_SHIFT,
  PLAN_SCAN,
  PLAN_SIZE,
  PLAN_SYMMETRY,
  PLAN_WIDTH_LOG2,
} from '../layout';
import { roundSigned } from '../math';
import { Places } from '../setup';
import { ScanBuilder, txClassOf } from '../syntax/scan';
import { NetworkRunner } from './network-runner';

/** For each transform type, its kind down the columns and along the rows. */
// prettier-ignore
const COLUMN_KINDS: readonly i32[] = [
  DCT, ADST, DCT, ADST, FLIPADST, DCT, FLIPADST, ADST, FLIPADST, IDENTITY, DCT, IDENTITY, ADST, IDENTITY, FLIPADST, IDENTITY,
];
// prettier-ignore
const ROW_KINDS: readonly i32[] = [
  DCT, DCT, ADST, ADST, DCT, FLIPADST, FLIPADST, FLIPADST, ADST, IDENTITY, IDENTITY, DCT, IDENTITY, ADST, IDENTITY, FLIPADST,
];
/** Transform_Row_Shift, by the log2 of the area. */
const ROW_SHIFTS: readonly i32[] = [0, 0, 1, 1, 2, 1, 2, 1, 2];

// The plans' memory begins with words that say how much of it is used, and where each thing lies once it is built.
const USED = 0;
const PLANS = 1;
const SCANS = PLANS + 25 * 16;
const MATRICES = SCANS + 25 * 3;
const INDEX_SIZE = 2048;

const IMPULSE = 1 << 16;

function sizeOf(widthLog2: i32, heightLog2: i32): i32 {
  return 5 * widthLog2 + heightLog2 - 12;
}

/** Builds, when first asked for, what the kernels need to know about a transform size and type. It outlives the core. */
export class TransformPlans {
  private readonly machine: Machine;
  private readonly start: i32;
  private readonly index: Int32Array;
  private readonly networks: Int32Array;
  private readonly scans: ScanBuilder;
  private readonly runner: NetworkRunner;
  private readonly values: Int32Array = new Int32Array(64);

  constructor(machine: Machine, { plans, networks }: Places) {
    this.machine = machine;
    this.start = plans;
    this.index = machine.wordsAt(plans);
    this.networks = machine.wordsAt(networks);
    this.scans = new ScanBuilder(machine);
    this.runner = new NetworkRunner(machine);
  }

  /** The address of a plan. @inline */
  planOf(widthLog2: i32, heightLog2: i32, type: i32): i32 {
    const at = PLANS + 16 * sizeOf(widthLog2, heightLog2) + type;
    if (!this.index[at]) this.index[at] = this.build(widthLog2, heightLog2, type);
    return this.index[at];
  }

  private allocate(bytes: i32): i32 {
    const address = this.start + INDEX_SIZE + this.index[USED];
    this.index[USED] += bytes;
    return address;
  }

  private build(widthLog2: i32, heightLog2: i32, type: i32): i32 {
    const rowKind = ROW_KINDS[type];
    const columnKind = COLUMN_KINDS[type];
    const areaLog2 = widthLog2 + heightLog2;
    const count = 1 << (Math.min(widthLog2, 5) + Math.min(heightLog2, 5));
    const scan = this.scanOf(widthLog2, heightLog2, txClassOf(type), count);
    const address = this.allocate(PLAN_SIZE);
    const plan = this.machine.wordsAt(address);
    plan[PLAN_WIDTH_LOG2 >> 2] = widthLog2;
    plan[PLAN_HEIGHT_LOG2 >> 2] = heightLog2;
    plan[PLAN_ROW_MATRIX >> 2] = this.matrixOf(rowKind, widthLog2);
    plan[PLAN_COLUMN_MATRIX >> 2] = this.matrixOf(columnKind, heightLog2);
    plan[PLAN_ROW_NETWORK >> 2] = this.networks[4 * widthLog2 + rowKind];
    plan[PLAN_COLUMN_NETWORK >> 2] = this.networks[4 * heightLog2 + columnKind];
    plan[PLAN_SCAN >> 2] = scan;
    plan[PLAN_RANKS >> 2] = scan + 4 * count;
    plan[PLAN_CLASS >> 2] = txClassOf(type);
    plan[PLAN_ROW_SHIFT >> 2] = ROW_SHIFTS[areaLog2 - 4];
    plan[PLAN_DEQUANT_SHIFT >> 2] = Math.max(0, (areaLog2 - 7) >> 1);
    plan[PLAN_SYMMETRY >> 2] =
      (rowKind === DCT && widthLog2 > 3 ? 1 : 0) + (columnKind === DCT && heightLog2 > 3 ? 2 : 0);
    return address;
  }

  /** The address of a scan of `count` coefficients, which its ranks follow. */
  private scanOf(widthLog2: i32, heightLog2: i32, txClass: i32, count: i32): i32 {
    const at = SCANS + 3 * sizeOf(widthLog2, heightLog2) + txClass;
    if (this.index[at]) return this.index[at];
    const scan = this.allocate(6 * count);
    this.scans.build(scan, scan + 4 * count, widthLog2, heightLog2, txClass);
    this.index[at] = scan;
    return scan;
  }

  /** The forward matrix is the transpose of what the inverse network does, which we measure with impulses. */
  private matrixOf(kind: i32, log2: i32): i32 {
    const { values } = this;
    const at = MATRICES + 4 * log2 + kind;
    if (this.index[at]) return this.index[at];
    const size = 1 << log2;
    const address = this.allocate((size >> 1) * MATRIX_STRIDE);
    const matrix = this.machine.shortsAt(address);
    const scale = (1 << MATRIX_BITS) / (IMPULSE * Math.sqrt(size / 2));
    for (let frequency = 0; frequency < Math.min(size, 32); frequency++) {
      for (let x = 0; x < size; x++) values[x] = x === frequency ? IMPULSE : 0;
      this.runner.run(this.networks[4 * log2 + kind], values, 0, 1, size);
      for (let x = 0; x < size; x++) {
        // Rounding would leave a DCT not quite symmetric.
        const value = kind === DCT && 2 * x >= size ? (frequency & 1 ? -1 : 1) * values[size - 1 - x] : values[x];
        matrix[(x >> 1) * (MATRIX_STRIDE >> 1) + 2 * frequency + (x & 1)] = roundSigned(scale * value);
      }
    }
    this.index[at] = address;
    return address;
  }
}
