import type { BlockReport } from '@x/core';
import type { Heap } from '@x/core/kit';
import { CodecModule } from '@x/presets/machine';
import binary from '../generated/decoder';
import { plainMachine } from '../plain/machine';
import { DecoderCore } from '../portable/core';
import type { Geometry } from '../portable/geometry';
import { Area, Field, MACROBLOCK_BYTES } from '../portable/layout';
import type { CodedFrame, Slice } from '../syntax/slices';
import { allocateAreas, areaBytes } from './areas';
import { CODEBOOK_BYTES, Codebooks } from './codebooks';
import { reportRow } from './report';

/** Room for the objects of a core that runs as WebAssembly. */
const ARENA_BYTES = 1 << 12;
/** Room for the small tables. */
const TABLE_BYTES = 1 << 14;
/** No real slice is longer. It keeps the address of every bit within 31 bits. */
const MOST_SLICE_BYTES = 1 << 24;

/** A frame to decode, with the addresses of its pictures. It is plain data, so a worker can take it. */
export interface FrameJob extends CodedFrame {
  picture: number;
  /** 0 where there is no such anchor. */
  newest: number;
  older: number;
  /** wF and wB (format.md, 8.4). */
  weights: [number, number];
  inspect: boolean;
}

/** What came of a {@link FrameJob}. */
export interface Outcome {
  /** How many macroblocks were concealed. */
  lost: number;
  blocks: BlockReport[] | undefined;
}

/** Lets a frame keep step with others that are decoded at the same time. */
export interface Pacer {
  /** Returns once the anchors have this many finished rows of macroblocks. */
  awaitAnchors(rows: number): void;
  announce(finishedRows: number): void;
}

function sliceBytes({ columns, rows }: Geometry): number {
  return Math.min(columns * rows * MACROBLOCK_BYTES, MOST_SLICE_BYTES);
}

/** A core and its tables: decodes frames of one size into any pictures that its heap can address. */
export class FrameDecoder {
  private readonly core: DecoderCore;
  private readonly codebooks: Codebooks;
  private readonly areas: Int32Array;
  private readonly fields: Int32Array;
  private readonly sliceData: Uint8Array;
  /** Whether the slice at hand has broken off, or none has started. */
  private isLost = true;

  /** The heap that it takes. */
  static bytes(geometry: Geometry): number {
    return MACROBLOCK_BYTES + sliceBytes(geometry) + areaBytes(geometry) + CODEBOOK_BYTES + TABLE_BYTES + ARENA_BYTES;
  }

  /** It must be the first in its heap, where the addresses are low. */
  constructor(
    private readonly heap: Heap,
    private readonly geometry: Geometry,
    private readonly isRv30: boolean,
  ) {
    const { width, height } = geometry;
    this.sliceData = heap.array(Uint8Array, MACROBLOCK_BYTES + sliceBytes(geometry)).subarray(MACROBLOCK_BYTES);
    this.codebooks = new Codebooks(heap);
    this.areas = allocateAreas(heap, geometry, isRv30, this.codebooks);
    this.fields = heap.i32.subarray(this.areas[Area.Frame] >> 2);
    const directory = this.areas.byteOffset;
    const module = new CodecModule(heap, binary, plainMachine);
    this.core = module.open(DecoderCore, 'open', ARENA_BYTES, directory, width, height, isRv30);
    if (!isRv30) this.codebooks.buildSpeltBooks(this.core);
  }

  /** Makes the whole picture, whatever is missing from the slices. */
  decode(job: FrameJob, pacer?: Pacer): Outcome {
    const { core, geometry } = this;
    const outcome: Outcome = { lost: 0, blocks: job.inspect ? [] : undefined };
    this.describe(job);
    for (let row = 0, next = 0; row < geometry.rows; row++) {
      const rowStart = row * geometry.columns;
      for (let column = 0; column < geometry.columns;) {
        if (job.slices.at(next)?.firstMacroblock === rowStart + column) this.start(job.slices[next++]);
        const end = Math.min((job.slices.at(next)?.firstMacroblock ?? Infinity) - rowStart, geometry.columns);
        outcome.lost += this.parse(row, column, end);
        column = end;
      }
      if (pacer) {
        // A direct macroblock's reach depends on the newest anchor's vectors for this row.
        pacer.awaitAnchors(row + 1);
        pacer.awaitAnchors(core.reach(row));
      }
      if (outcome.blocks)
        reportRow(outcome.blocks, {
          words: this.heap.i32,
          records: this.areas[Area.Macroblocks],
          geometry,
          job,
          row,
          isRv30: this.isRv30,
        });
      core.reconstructRow(row);
      if (row === 0) continue;
      core.filterRow(row - 1);
      // The row that was just filtered still lacks the hard top segments of the next.
      pacer?.announce(row - 1);
    }
    core.filterRow(geometry.rows - 1);
    return outcome;
  }

  private describe({ header, picture, newest, older, weights, slices }: FrameJob): void {
    const { fields } = this;
    fields[Field.Type] = header.type;
    fields[Field.Picture] = picture;
    fields[Field.Newest] = newest;
    fields[Field.Older] = older;
    fields.set(weights, Field.ForwardWeight);
    // What comes before the first slice is concealed with that slice's QP.
    this.core.startSlice(0, 0, 0, 0, slices[0].qp);
    this.isLost = true;
  }

  private start(slice: Slice): void {
    const data = this.sliceData.subarray(0, slice.data.length);
    data.set(slice.data.subarray(0, data.length));
    data.reverse();
    this.core.startSlice(data.byteOffset, data.length, slice.bits, slice.firstMacroblock, slice.qp);
    this.codebooks.select(this.core, slice);
    this.isLost = false;
  }

  /** Parses part of a row, and returns how many of its macroblocks had to be concealed. */
  private parse(row: number, column: number, end: number): number {
    if (!this.isLost) column = this.core.parse(row, column, end);
    if (column === end) return 0;
    this.isLost = true;
    this.core.conceal(row, column, end);
    return end - column;
  }
}
