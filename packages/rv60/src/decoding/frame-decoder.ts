import { invalidData, type DecoderOptions, type Frame, type FrameReport } from '@x/core';
import binary from '../generated/decoder';
import type { CodedFrame, FrameHeader } from '../packet';
import { plainMachine } from '../plain/machine';
import { DecoderCore } from '../portable/decoding/decoder-core';
import { PLAN_WORDS_PER_BLOCK, REPORT_WORDS } from '../portable/decoding/layout';
import { Geometry } from '../portable/geometry';
import { Planes, SUPERBLOCK_BYTES } from '../portable/layout';
import { FrameType } from '../portable/unit';
import { Workspace, type Pictures } from '../workspace';
import { buildDecodingTable } from './code-tables';
import { reportRow } from './report';

/** All that reconstruction needs of a frame, as plain data. */
export interface ParsedFrame {
  header: FrameHeader;
  hasOlder: boolean;
  /** The plan of each row. */
  plans: Int32Array[];
  blocks: Uint16Array;
}

type Size = Pick<Frame, 'width' | 'height'>;

const FAULTS = ['', 'has a QP outside 0 to 31', 'has a vector difference of more than 16 bits', 'runs out of data'];

/**
 * Decodes frames of one size, and keeps their anchors.
 *
 * A frame that fails leaves the anchors as they were. Without an older anchor, the newest stands in for it.
 */
export class FrameDecoder {
  private readonly workspace: Workspace;
  private readonly core: DecoderCore;
  private readonly rowData: Uint8Array;
  private readonly plan: Int32Array;
  private readonly reports: Int32Array | undefined;
  private pictures: Pictures;

  constructor({ width, height }: Size, { simd, inspect }: DecoderOptions) {
    const geometry = new Geometry(width, height);
    const rowBytes = SUPERBLOCK_BYTES * ((width + 63) >> 6);
    // A row of superblocks has as many 8x8 blocks as it has columns.
    const planWords = PLAN_WORDS_PER_BLOCK * geometry.codedWidth;
    const reportWords = 1 + 4 * REPORT_WORDS * geometry.codedWidth;
    const bytes = 3 * geometry.pictureBytes + SUPERBLOCK_BYTES + rowBytes + 4 * (planWords + reportWords);
    const workspace = (this.workspace = new Workspace({ geometry, bytes, buildTable: buildDecodingTable, simd }));
    const { heap } = workspace;
    // Before the pictures, so that the addresses of its bits fit in 31.
    this.rowData = heap.array(Uint8Array, SUPERBLOCK_BYTES + rowBytes).subarray(SUPERBLOCK_BYTES);
    this.plan = heap.array(Int32Array, planWords);
    this.reports = inspect ? heap.array(Int32Array, reportWords) : undefined;
    const areas = [this.rowData.byteOffset, this.plan.byteOffset, this.reports?.byteOffset ?? 0];
    this.core = workspace.open(
      binary,
      areas,
      (directory) => new DecoderCore(plainMachine(heap), directory, width, height),
    );
    const [current, newest, older] = [0, 1, 2].map(() => workspace.allocatePicture());
    this.pictures = { current, newest, older };
  }

  fits({ width, height }: Size): boolean {
    return this.workspace.geometry.width === width && this.workspace.geometry.height === height;
  }

  /** A view of the newest anchor. */
  viewNewest(): Frame {
    return this.workspace.view(this.pictures.newest);
  }

  /** Returns a view of the frame. */
  decode({ header, rows }: CodedFrame, hasOlder: boolean, report?: FrameReport): Frame {
    this.start(header, hasOlder);
    this.workspace.prepareCodebooks(header, header.codebookBias);
    rows.forEach((data, row) => this.core.reconstructRow(row, this.parseRow(row, data, report), Planes.All));
    return this.finish(header);
  }

  /** Like {@link decode}, but leaves the luma to another decoder. */
  decodeChroma(
    { header, rows }: CodedFrame,
    hasOlder: boolean,
    report?: FrameReport,
  ): { view: Frame; parsed: ParsedFrame } {
    this.start(header, hasOlder);
    this.workspace.prepareCodebooks(header, header.codebookBias);
    const plans = rows.map((data, row) => {
      const length = this.parseRow(row, data, report);
      this.core.reconstructRow(row, length, Planes.Chroma);
      return this.plan.slice(0, length);
    });
    return { view: this.finish(header), parsed: { header, hasOlder, plans, blocks: this.workspace.blocks.slice() } };
  }

  /** Does what {@link decodeChroma} left, and returns a view of the frame. */
  reconstructLuma({ header, hasOlder, plans, blocks }: ParsedFrame): Frame {
    this.start(header, hasOlder);
    this.workspace.blocks.set(blocks);
    plans.forEach((plan, row) => {
      this.plan.set(plan);
      this.core.reconstructRow(row, plan.length, Planes.Luma);
    });
    return this.finish(header);
  }

  private start(header: FrameHeader, hasOlder: boolean): void {
    const { pictures } = this;
    this.workspace.describeFrame(header, hasOlder ? pictures : { ...pictures, older: pictures.newest });
  }

  private parseRow(row: number, data: Uint8Array, report: FrameReport | undefined): number {
    const used = this.rowData.subarray(0, data.length);
    used.set(data.subarray(0, used.length));
    used.reverse();
    const length = this.core.parseRow(row, used.length);
    if (length < 0) throw invalidData(`row ${row} ${FAULTS[-length]}`);
    if (report && this.reports) reportRow(report, this.reports);
    return length;
  }

  private finish({ type }: FrameHeader): Frame {
    const { current, newest, older } = this.pictures;
    if (type !== FrameType.B) this.pictures = { current: older, newest: current, older: newest };
    return this.workspace.view(current);
  }
}
