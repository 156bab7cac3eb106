import type { Frame } from '@x/core';
import type { Heap } from '@x/core/kit';
import { CHROMA_WEIGHTS, YCBCR } from '../syntax/color-spaces';
import { paintWorkBytes, type PaintKernels } from '../plain/paint';
import { blockGrid } from '../syntax/chunks';

const [BLACK, WHITE] = [0xff000000, 0xffffffff];

/** The records of one frame, as views of any memory. */
export interface FrameRecords {
  color: Uint8Array;
  alpha?: Uint8Array;
  space: number;
  /** The address of the colour records' lists, if a thread that shares the heap has sorted them. */
  lists?: number;
}

/** The picture that records are painted over, in the decoder and the encoder alike. */
export class Canvas {
  /** The heap that it takes for each block, at most. */
  static readonly BYTES_PER_BLOCK = 208;
  /** Addresses of two RGBA pictures of whole blocks. The second is grey, and holds alpha. */
  readonly picture: number;
  readonly alpha: number;
  readonly stride: number;
  /** The address of each colour space's `CHROMA_WEIGHTS`. */
  readonly spaces: number[];
  private readonly bytes: number;
  private hadAlpha = false;

  /** `inbox` is where records from outside the heap are copied; `grids` is the `gridTable`. */
  constructor(
    private readonly heap: Heap,
    private readonly kernels: PaintKernels,
    private readonly size: { width: number; height: number },
    private readonly addresses: { inbox: number; grids: number },
  ) {
    const { columns, rows } = blockGrid(size.width, size.height);
    this.stride = 16 * columns;
    this.bytes = 64 * columns * rows;
    this.picture = heap.alloc(this.bytes);
    this.alpha = heap.alloc(this.bytes);
    this.spaces = CHROMA_WEIGHTS.map((weights) => heap.put(Int16Array.from(weights)));
    kernels.setUpPaint(columns, columns * rows, addresses.grids, heap.alloc(paintWorkBytes(columns * rows)));
  }

  /** Makes the picture black and opaque. */
  clear(): void {
    this.fill(this.picture, BLACK);
    this.hadAlpha = false;
  }

  /** Paints a frame over the one before. */
  paint({ color, alpha, space, lists }: FrameRecords): void {
    if (lists && this.kernels.paintSorted) this.kernels.paintSorted(lists, this.picture, this.spaces[space]);
    else this.paintRecords(color, this.picture, space);
    if (Boolean(alpha) !== this.hadAlpha) this.fill(this.alpha, WHITE);
    if (alpha) this.paintRecords(alpha, this.alpha, YCBCR);
    if (alpha || this.hadAlpha) this.kernels.mergeAlpha(this.alpha, this.picture, this.bytes);
    this.hadAlpha = Boolean(alpha);
  }

  /** The picture as a frame that shares its memory. */
  view(timestamp: number, duration: number): Frame {
    const { width, height } = this.size;
    const { stride } = this;
    const data = new Uint8ClampedArray(this.heap.u8.buffer, this.picture, stride * height);
    const colorSpace = { matrix: 'rgb', fullRange: true } as const;
    return {
      width,
      height,
      format: 'RGBA',
      bitDepth: 8,
      colorSpace,
      planes: [{ data, width, height, stride }],
      timestamp,
      duration,
    };
  }

  /** The address of some records. If they are not in the heap, they are copied there, over the last ones that were. */
  admit(records: Uint8Array): number {
    const { u8 } = this.heap;
    if (records.buffer === u8.buffer) return records.byteOffset;
    u8.set(records, this.addresses.inbox);
    return this.addresses.inbox;
  }

  private paintRecords(records: Uint8Array, picture: number, space: number): void {
    const start = this.admit(records);
    this.kernels.paint(start, start + records.length, picture, this.spaces[space]);
  }

  private fill(picture: number, pixel: number): void {
    this.heap.u32.fill(pixel, picture >> 2, (picture + this.bytes) >> 2);
  }
}
