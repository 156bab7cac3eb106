import type { Heap } from '@x/core/kit';
import { coefficientPlace } from '../plain/residual';
import type { Geometry } from '../portable/geometry';
import { BLOCK_BYTES, Field, FilterWork, RECORD_BYTES, RECORD_ROWS, ScratchLine } from '../portable/layout';
import { intraTaps } from '../syntax/intra-taps';
import { MODES_BY_RANK, RANK_PAIRS } from '../syntax/packed-tables';
import * as tables from '../syntax/tables';
import { unpack, type Codebooks } from './codebooks';

/** A DC block and 24 others. */
const BLOCKS_PER_MACROBLOCK = 25;

/** The constant start of `Area.FilterWork`. */
export function filterTables(): Uint8Array {
  const work = new Uint8Array(FilterWork.Gathered);
  for (let i = 0; i < 256; i++) work[FilterWork.Lines + i] = (i >> 4) & (1 << ((i >> 2) & 3)) ? 255 : 0;
  const thresholds = tables.RV40_STEP_SCALES.flatMap((scale, qp) => [
    // In the order of `Threshold`.
    tables.RV40_FLATNESS[qp],
    ...[384, 512, 256, 128].map((gate) => Math.min(Math.floor((gate - 1) / scale), 255)),
    tables.RV40_LIGHT_CLIPS[qp],
    tables.RV40_HEAVY_CLIPS[qp],
    tables.RV30_CLIPS[qp],
  ]);
  work.set(thresholds, FilterWork.Thresholds);
  work.set(tables.RV40_ROUNDING_P, FilterWork.RoundingP);
  work.set(tables.RV40_ROUNDING_Q, FilterWork.RoundingQ);
  return work;
}

function sizes({ columns, stride }: Geometry): { records: number; blocks: number; scratch: number; filter: number } {
  return {
    records: RECORD_ROWS * columns * RECORD_BYTES,
    // A macroblock that is concealed after it was read takes one block more.
    blocks: columns * (BLOCKS_PER_MACROBLOCK + 1) * BLOCK_BYTES,
    scratch: ScratchLine.Count * stride,
    filter: FilterWork.Columns + 16 * 16 * columns,
  };
}

/** The heap that {@link allocateAreas} takes, apart from its small tables. */
export function areaBytes(geometry: Geometry): number {
  return Object.values(sizes(geometry)).reduce((sum, bytes) => sum + bytes);
}

/** Puts every `Area` into a heap, and returns their directory. */
export function allocateAreas(heap: Heap, geometry: Geometry, isRv30: boolean, codebooks: Codebooks): Int32Array {
  const { records, blocks, scratch, filter } = sizes(geometry);
  const dcQps = isRv30
    ? [tables.RV30_DC_QPS, tables.RV30_DC_QPS]
    : [tables.RV40_INTRA_DC_QPS, tables.RV40_INTER_DC_QPS];
  const steps = tables.STEPS.flatMap((step, qp) => [
    step,
    ...[tables.CHROMA_DC_QPS, tables.CHROMA_AC_QPS, ...dcQps].map((qps) => tables.STEPS[qps[qp]]),
  ]);
  const filterWork = heap.alloc(filter);
  heap.u8.set(filterTables(), filterWork);
  const addresses = [
    // In the order of `Area`.
    heap.alloc(4 * Field.Count),
    heap.alloc(records),
    heap.alloc(blocks),
    heap.put(Int32Array.from(steps)),
    heap.put(Int32Array.from(tables.LEVEL_ORDER, coefficientPlace)),
    codebooks.speltBooks.byteOffset,
    codebooks.pairBooks.byteOffset,
    heap.put(unpack(RANK_PAIRS)),
    heap.put(unpack(MODES_BY_RANK)),
    heap.put(intraTaps()),
    heap.put(Int16Array.from(isRv30 ? tables.RV30_TAPS : tables.RV40_TAPS)),
    heap.put(Uint8Array.from(tables.RV40_CHROMA_ROUNDING)),
    // On a cache line, like the pictures.
    (heap.alloc(scratch + 64) + 63) & ~63,
    filterWork,
  ];
  const directory = heap.array(Int32Array, addresses.length);
  directory.set(addresses);
  return directory;
}
