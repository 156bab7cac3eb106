import { cloneFrame, copyPlane, type Frame } from '@x/core';
import type { EncoderSettings } from '@x/core/kit';
import { CodecModule } from '@x/presets/machine';
import type { TableBuilder } from '../syntax/codebooks';
import binary from '../generated/encoder';
import { joinPacket, type FrameHeader } from '../syntax/packet';
import { allocatePicture, viewPicture } from '../decoding/pictures';
import { plainEncoderMachine } from '../plain/encoder-machine';
import { forwardWorkArea } from '../plain/forward-transform';
import { EncoderCore } from '../portable/encoder-core';
import { BIASES, Guide, TOKEN_WORDS } from '../portable/encoder-layout';
import { Geometry } from '../portable/geometry';
import { SUPERBLOCK_BYTES } from '../portable/layout';
import { Workspace } from '../decoding/workspace';
import { bandRanges } from './bands';
import type { FrameJob } from './job';
import { EFFORTS, settingsOf } from './presets';
import { PictureCache, CACHE_SIZE } from './picture-cache';

/** The job at hand. */
interface Work {
  header: FrameHeader;
  lead: number;
  picture: number;
  /** For each codebook bias, the rows so far. */
  versions: Uint8Array[][];
}

/** Carries out jobs. Its result depends on the job and on the pictures of the job's anchors, and on nothing else. */
export class FrameEncoder {
  private readonly workspace: Workspace;
  private readonly core: EncoderCore;
  private readonly guides: Int32Array;
  private readonly qpOffsets: Int32Array;
  private readonly outputs: Int32Array;
  private readonly source: number;
  private readonly pictures: number[];
  private readonly cache = new PictureCache();
  private work!: Work;

  constructor({ width, height, preset, simd }: EncoderSettings) {
    const geometry = new Geometry(width, height);
    const { codedWidth, codedHeight, stride, pictureBytes, rows } = geometry;
    const columns = (width + 63) >> 6;
    const guideWords = (Guide.Count * codedWidth * codedHeight) >> 8;
    const rowBytes = SUPERBLOCK_BYTES * columns;
    const bytes =
      (1 + CACHE_SIZE) * pictureBytes +
      64 * stride +
      BIASES * rowBytes +
      4 * (guideWords + columns * rows + TOKEN_WORDS);
    const buildTable: TableBuilder = (to, lengths) => this.core.buildTable(to, lengths.byteOffset, lengths.length);
    const workspace = new Workspace({ geometry, bytes, buildTable, simd });
    this.workspace = workspace;
    const { heap } = workspace;
    this.guides = heap.array(Int32Array, guideWords);
    this.qpOffsets = heap.array(Int32Array, columns * rows);
    this.outputs = heap.array(Int32Array, 2 * BIASES);
    for (let bias = 0; bias < BIASES; bias++) this.outputs[2 * bias] = heap.alloc(rowBytes);
    this.source = allocatePicture(heap, geometry);
    this.pictures = Array.from({ length: CACHE_SIZE }, () => allocatePicture(heap, geometry));
    // In the order of `EncoderArea`.
    const areas = [
      heap.put(settingsOf(EFFORTS[preset])),
      this.source,
      this.guides.byteOffset,
      this.qpOffsets.byteOffset,
      heap.alloc(64 * stride),
      heap.alloc(16 * 32),
      heap.put(forwardWorkArea()),
      heap.alloc(4 * TOKEN_WORDS),
      this.outputs.byteOffset,
    ];
    this.core = workspace.open(new CodecModule(heap, binary, plainEncoderMachine), EncoderCore, areas);
  }

  /** Does a whole job, whose anchors were done here too, and returns the packet's data. */
  encode(job: FrameJob): Uint8Array {
    this.start(job);
    for (let row = 0; ; row++) {
      const data = this.encodeRow(row);
      if (data) return data;
    }
  }

  /** Begins a job, for {@link encodeRow}. */
  start(job: FrameJob): void {
    const { workspace } = this;
    this.cache.admit(job);
    const [current, newest = current, older = newest] = [job.index, ...job.anchors].map((index) =>
      this.addressOf(index),
    );
    workspace.describeFrame(job.header, { current, newest, older });
    for (let bias = 0; bias < BIASES; bias++) workspace.prepareCodebooks(job.header, bias);
    this.load(job);
    this.work = {
      header: job.header,
      lead: job.lead,
      picture: current,
      versions: Array.from({ length: BIASES }, () => []),
    };
  }

  /** Rows must come in order. The last returns the packet's data. */
  encodeRow(row: number): Uint8Array | undefined {
    const { heap, geometry } = this.workspace;
    const { header, lead, versions } = this.work;
    this.core.encodeRow(row, lead);
    versions.forEach((rows, bias) => {
      const [start, length] = this.outputs.subarray(2 * bias);
      rows.push(heap.u8.slice(start, start + length));
    });
    if (row < geometry.rows - 1) return undefined;
    const sizes = versions.map((rows) => rows.reduce((sum, { length }) => sum + length, 0));
    const codebookBias = sizes.indexOf(Math.min(...sizes));
    return joinPacket({ header: { ...header, codebookBias }, rows: versions[codebookBias] });
  }

  /** A copy of what a decoder will show for the job that was just done. */
  reconstruction(): Frame {
    return cloneFrame(viewPicture(this.workspace.heap, this.workspace.geometry, this.work.picture));
  }

  /** A copy of the band that a row of the job at hand has made final. */
  exportBand(row: number): Uint8Array {
    const [luma, chroma] = this.viewBand(this.work.picture, row);
    const band = new Uint8Array(luma.length + chroma.length);
    band.set(luma);
    band.set(chroma, luma.length);
    return band;
  }

  /** Takes a band of one of the job's anchors from another encoder. */
  importBand(index: number, row: number, band: Uint8Array): void {
    const [luma, chroma] = this.viewBand(this.addressOf(index), row);
    luma.set(band.subarray(0, luma.length));
    chroma.set(band.subarray(luma.length));
  }

  private viewBand(picture: number, row: number): Uint8Array[] {
    const { heap, geometry } = this.workspace;
    return bandRanges(geometry, row).map(([start, end]) => heap.u8.subarray(picture + start, picture + end));
  }

  private addressOf(index: number): number {
    return this.pictures[this.cache.slotOf(index)];
  }

  /** Copies a job into the heap, repeating the frame's edges up to the coded area. */
  private load({ frame, guides, qpOffsets }: FrameJob): void {
    const { heap, geometry } = this.workspace;
    this.guides.set(guides);
    this.qpOffsets.set(qpOffsets);
    viewPicture(this.workspace.heap, this.workspace.geometry, this.source).planes.forEach((plane, i) => {
      const { width, height, stride, data } = plane;
      const codedWidth = geometry.codedWidth >> (i ? 1 : 0);
      const end = data.byteOffset + height * stride;
      copyPlane(frame.planes[i], plane);
      for (let at = data.byteOffset; at < end && width < codedWidth; at += stride) {
        heap.u8.fill(heap.u8[at + width - 1], at + width, at + codedWidth);
      }
      for (let y = height; y < geometry.codedHeight >> (i ? 1 : 0); y++) {
        heap.u8.copyWithin(data.byteOffset + y * stride, end - stride, end - stride + codedWidth);
      }
    });
  }
}
