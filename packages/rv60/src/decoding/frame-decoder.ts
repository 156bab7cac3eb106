import { invalidData, type DecoderOptions, type Frame, type FrameReport } from '@x/core';
import type { TableBuilder } from '../codebooks';
import binary from '../generated/decoder';
import type { CodedFrame, FrameHeader } from '../packet';
import { plainMachine } from '../plain/machine';
import { DecoderCore } from '../portable/decoding/decoder-core';
import { PLAN_WORDS_PER_BLOCK, REPORT_WORDS } from '../portable/decoding/layout';
import { Geometry } from '../portable/geometry';
import { Planes, SUPERBLOCK_BYTES } from '../portable/layout';
import { FrameType } from '../portable/unit';
import { Workspace, type Pictures } from '../workspace';
import { reportRow } from './report';

/** All that reconstruction needs of a frame, as plain data. */
export interface ParsedFrame {
  header: FrameHeader;
  hasOlder: boolean;
  /** The block map, and then the length and the plan of each row. There may be room to spare. */
  words: Int32Array;
}

type Size = Pick<Frame, 'width' | 'height'>;

/** What each `Fault` says of a row. */
const FAULTS = ['', 'has a QP outside 0 to 31', 'has a vector difference of more than 16 bits', 'runs out of data'];

/** `words`, or a longer copy if it has fewer than `length`. */
function withRoom(words: Int32Array, length: number): Int32Array {
  if (length <= words.length) return words;
  const longer = new Int32Array(2 * length);
  longer.set(words);
  return longer;
}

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
    const buildTable: TableBuilder = (to, lengths, book) =>
      this.core.buildTable(to, lengths.byteOffset, lengths.length, book);
    const workspace = new Workspace({ geometry, bytes, buildTable, simd });
    this.workspace = workspace;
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

  /** Whether it was made for this size. */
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

  /** Decodes the chroma into a packed `target`, and fills `parsed.words` for the decoder that will make the luma. */
  decodeChroma({ header, rows }: CodedFrame, parsed: ParsedFrame, target: Frame, report?: FrameReport): void {
    const { blocks } = this.workspace;
    this.start(header, parsed.hasOlder);
    this.workspace.prepareCodebooks(header, header.codebookBias);
    let at = blocks.length;
    rows.forEach((data, row) => {
      const length = this.parseRow(row, data, report);
      parsed.words = withRoom(parsed.words, at + 1 + length);
      parsed.words[at] = length;
      parsed.words.set(this.plan.subarray(0, length), at + 1);
      at += 1 + length;
      this.core.reconstructRow(row, length, Planes.Chroma);
      this.copyFinalLines(row, target, 1);
      this.copyFinalLines(row, target, 2);
    });
    parsed.words.set(blocks);
    this.finish(header);
  }

  /** Does what {@link decodeChroma} left. */
  reconstructLuma({ header, hasOlder, words }: ParsedFrame, target: Frame): void {
    const { blocks, geometry } = this.workspace;
    this.start(header, hasOlder);
    blocks.set(words.subarray(0, blocks.length));
    for (let row = 0, at = blocks.length; row < geometry.rows; row++, at += 1 + words[at]) {
      this.plan.set(words.subarray(at + 1, at + 1 + words[at]));
      this.core.reconstructRow(row, words[at], Planes.Luma);
      this.copyFinalLines(row, target, 0);
    }
    this.finish(header);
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

  /** Lines are copied while they are in the cache, and in one piece, which is far quicker than line by line. */
  private copyFinalLines(row: number, target: Frame, plane: number): void {
    const { geometry } = this.workspace;
    const { data, width, height } = target.planes[plane];
    const shift = plane ? 1 : 0;
    const top = geometry.finalLines(row) >> shift;
    const lines = Math.min(geometry.finalLines(row + 1) >> shift, height) - top;
    const from = this.pictures.current + geometry.planeAt(plane) + top * geometry.stride;
    // The plan is spent by now, and has room for 320 lines.
    this.core.packLines(this.plan.byteOffset, from, width, lines);
    data.set(new Uint8Array(this.plan.buffer, this.plan.byteOffset, width * lines), width * top);
  }

  private finish({ type }: FrameHeader): Frame {
    const { current, newest, older } = this.pictures;
    if (type !== FrameType.B) this.pictures = { current: older, newest: current, older: newest };
    return this.workspace.view(current);
  }
}
