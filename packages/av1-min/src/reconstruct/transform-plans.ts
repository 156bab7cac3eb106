import type { Heap } from '@x/core';
import { MATRIX_BITS, MATRIX_STRIDE, PLAN_SIZE } from '../layout';
import { round2Signed } from '../math';
import { runNetwork } from '../plain/inverse';
import { remember } from '../remember';
import { buildScan, txClassOf } from '../syntax/scan';
import { ADST, buildNetwork, DCT, FLIPADST, IDENTITY } from './networks';

/** For each transform type, its kind down the columns and along the rows. */
const KINDS = [
  [DCT, DCT],
  [ADST, DCT],
  [DCT, ADST],
  [ADST, ADST],
  [FLIPADST, DCT],
  [DCT, FLIPADST],
  [FLIPADST, FLIPADST],
  [ADST, FLIPADST],
  [FLIPADST, ADST],
  [IDENTITY, IDENTITY],
  [DCT, IDENTITY],
  [IDENTITY, DCT],
  [ADST, IDENTITY],
  [IDENTITY, ADST],
  [FLIPADST, IDENTITY],
  [IDENTITY, FLIPADST],
];
/** Transform_Row_Shift, by the log2 of the area. */
const ROW_SHIFTS = [0, 0, 1, 1, 2, 1, 2, 1, 2];

/** The heap that all plans together take. */
export const PLANS_SIZE = 192 * 1024;

/** Builds, when first asked for, what the kernels need to know about a transform size and type. */
export class TransformPlans {
  private readonly heap: Heap;
  private readonly plans = new Int32Array(25 * 16);
  /** The addresses of a scan and its ranks, and of a forward matrix and its inverse network. */
  private readonly scans = new Map<number, number[]>();
  private readonly axes = new Map<number, number[]>();

  constructor(heap: Heap) {
    this.heap = heap;
  }

  /** The address of a plan. */
  planOf(widthLog2: number, heightLog2: number, type: number): number {
    return (this.plans[16 * (5 * widthLog2 + heightLog2 - 12) + type] ||= this.build(widthLog2, heightLog2, type));
  }

  private scan(widthLog2: number, heightLog2: number, txClass: number): number[] {
    return remember(this.scans, 3 * (5 * widthLog2 + heightLog2) + txClass, () =>
      buildScan(widthLog2, heightLog2, txClass).map((table) => this.heap.put(table)),
    );
  }

  private axis(kind: number, log2: number): number[] {
    return remember(this.axes, 4 * log2 + kind, () => this.buildAxis(kind, log2));
  }

  private build(widthLog2: number, heightLog2: number, type: number): number {
    const [columnKind, rowKind] = KINDS[type];
    const [rowMatrix, rowNetwork] = this.axis(rowKind, widthLog2);
    const [columnMatrix, columnNetwork] = this.axis(columnKind, heightLog2);
    const [scan, ranks] = this.scan(widthLog2, heightLog2, txClassOf(type));
    const areaLog2 = widthLog2 + heightLog2;
    const symmetry = (rowKind === DCT && widthLog2 > 3 ? 1 : 0) + (columnKind === DCT && heightLog2 > 3 ? 2 : 0);
    const plan = this.heap.array(Int32Array, PLAN_SIZE / 4);
    const tables = [rowMatrix, columnMatrix, rowNetwork, columnNetwork, scan, ranks];
    plan.set([
      widthLog2,
      heightLog2,
      ...tables,
      txClassOf(type),
      ROW_SHIFTS[areaLog2 - 4],
      Math.max(0, (areaLog2 - 7) >> 1),
      symmetry,
    ]);
    return plan.byteOffset;
  }

  /** The forward matrix is the transpose of what the inverse network does, which we measure with impulses. */
  private buildAxis(kind: number, log2: number): number[] {
    const size = 1 << log2;
    const network = this.heap.put(buildNetwork(kind, log2));
    const matrix = this.heap.array(Int16Array, (size * MATRIX_STRIDE) / 4);
    const impulse = 1 << 16;
    const scale = 2 ** MATRIX_BITS / (impulse * Math.sqrt(size / 2));
    for (let frequency = 0; frequency < Math.min(size, 32); frequency++) {
      const values = new Int32Array(size);
      values[frequency] = impulse;
      runNetwork(this.heap, network, values, 0, 1, size);
      // Rounding would leave a DCT not quite symmetric.
      if (kind === DCT)
        for (let x = 0; x < size / 2; x++) values[size - 1 - x] = frequency & 1 ? -values[x] : values[x];
      values.forEach(
        (value, x) =>
          (matrix[(x >> 1) * (MATRIX_STRIDE / 2) + 2 * frequency + (x & 1)] = round2Signed(value * scale, 0)),
      );
    }
    return [matrix.byteOffset, network];
  }
}
