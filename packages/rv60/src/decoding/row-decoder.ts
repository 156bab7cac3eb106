import type { DecoderOptions, FrameReport } from '@x/core';
import { invalidData, type HeapPart } from '@x/core/kit';
import { CodecModule } from '@x/presets/machine';
import type { TableBuilder } from '../syntax/codebooks';
import binary from '../generated/decoder';
import type { CodedFrame } from '../syntax/packet';
import type { Pictures } from './pictures';
import { plainMachine } from '../plain/machine';
import { DecoderCore } from '../portable/decoder-core';
import { PLAN_WORDS_PER_BLOCK, REPORT_WORDS } from '../portable/decoder-layout';
import type { Geometry } from '../portable/geometry';
import { SUPERBLOCK_BYTES } from '../portable/layout';
import { Workspace } from './workspace';
import { reportRow } from './report';

/** What each `Fault` says of a row. */
const FAULTS = ['', 'has a QP outside 0 to 31', 'has a vector difference of more than 16 bits', 'runs out of data'];

/** How a {@link RowDecoder} is made. */
export interface RowDecoderOptions extends DecoderOptions {
  /** What the caller will allocate. */
  spare?: number;
  /** Shared memory of {@link RowDecoder.bytes}, instead of its own. */
  part?: HeapPart;
}

/** The lengths of the decoder's own areas. A row of superblocks has as many 8x8 blocks as it has columns. */
function areaLengths({ width, codedWidth }: Geometry): { data: number; plan: number; reports: number } {
  return {
    data: SUPERBLOCK_BYTES * (1 + ((width + 63) >> 6)),
    plan: PLAN_WORDS_PER_BLOCK * codedWidth,
    reports: 1 + 4 * REPORT_WORDS * codedWidth,
  };
}

function areaBytes(geometry: Geometry): number {
  const { data, plan, reports } = areaLengths(geometry);
  return data + 4 * (plan + reports);
}

/** A core and its memory: parses rows of superblocks into plans, and carries plans out on any pictures in its heap. */
export class RowDecoder {
  readonly workspace: Workspace;
  readonly core: DecoderCore;
  readonly plan: Int32Array;
  private readonly rowData: Uint8Array;
  private readonly reports: Int32Array | undefined;

  /** The heap that it takes. */
  static bytes(geometry: Geometry): number {
    return Workspace.bytes(geometry, areaBytes(geometry));
  }

  constructor(geometry: Geometry, { simd, inspect, spare = 0, part }: RowDecoderOptions) {
    const buildTable: TableBuilder = (to, lengths, book) =>
      this.core.buildTable(to, lengths.byteOffset, lengths.length, book);
    this.workspace = new Workspace({ geometry, bytes: areaBytes(geometry) + spare, buildTable, simd, part });
    const { heap } = this.workspace;
    const { data, plan, reports } = areaLengths(geometry);
    // Before the pictures, so that the addresses of its bits fit in 31.
    this.rowData = heap.array(Uint8Array, data).subarray(SUPERBLOCK_BYTES);
    this.plan = heap.array(Int32Array, plan);
    this.reports = inspect ? heap.array(Int32Array, reports) : undefined;
    const areas = [this.rowData.byteOffset, this.plan.byteOffset, this.reports?.byteOffset ?? 0];
    this.core = this.workspace.open(new CodecModule(heap, binary, plainMachine), DecoderCore, areas);
  }

  /** Parses a frame, and calls `use` while the plan of each row is at hand, with its length. */
  parse(
    { header, rows }: CodedFrame,
    pictures: Pictures,
    report: FrameReport | undefined,
    use: (row: number, length: number) => void,
  ): void {
    this.workspace.describeFrame(header, pictures);
    this.workspace.prepareCodebooks(header, header.codebookBias);
    rows.forEach((data, row) => {
      const used = this.rowData.subarray(0, data.length);
      used.set(data.subarray(0, used.length));
      used.reverse();
      const length = this.core.parseRow(row, used.length);
      if (length < 0) throw invalidData(`row ${row} ${FAULTS[-length]}`);
      if (report && this.reports) reportRow(report, this.reports);
      use(row, length);
    });
  }
}
