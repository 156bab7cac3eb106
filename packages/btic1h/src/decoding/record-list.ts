import * as R from '../portable/record';
import { D, DY, U, V, Y } from '../syntax/names';

/** Appends records to a stretch of memory that is known to be long enough. Methods return the new record's address. */
export class RecordList {
  /** The address after the last record. */
  end = 0;
  /** Whether any block since `clear` comes from the picture before. */
  skips = false;
  readonly words: Int32Array;

  /** `bytes` is a whole buffer, and `start` a multiple of 4. */
  constructor(
    readonly bytes: Uint8Array,
    readonly start: number,
  ) {
    this.words = new Int32Array(bytes.buffer, 0, bytes.length >> 2);
    this.clear();
  }

  clear(): void {
    this.end = this.start;
    this.skips = false;
  }

  /** A block that takes its colours from the variables. Its indices are left zero. */
  addBlock(method: number, grid: number, chromaGrid: number, values: Int32Array, grey = false): number {
    const { bytes } = this;
    const constant = method === R.OPAQUE || method === R.TRANSPARENT;
    const at = this.add(constant ? R.FLAT : method);
    bytes[at + R.GRID] = grid;
    bytes[at + R.CHROMA_GRID] = chromaGrid;
    bytes[at + R.COLOR] = constant ? (method === R.OPAQUE ? 255 : 0) : values[Y];
    bytes[at + R.COLOR + 1] = grey ? 128 : values[U];
    bytes[at + R.COLOR + 2] = grey ? 128 : values[V];
    if (method === R.NARROW) bytes[at + R.SPREAD] = values[D];
    else if (method === R.WIDE || method === R.PLANAR)
      for (let i = 0; i < 3; i++) bytes[at + R.SPREAD + i] = values[DY + i] >> 1;
    return at;
  }

  /** A run of blocks that are taken from the picture before, this many blocks away. */
  addSkip(count: number, dx = 0, dy = 0): number {
    const at = this.add(dx || dy ? R.TRANSLATE : R.SKIP);
    this.words[(at >> 2) + R.COUNT_WORD] = count;
    this.words[(at >> 2) + R.DX_WORD] = dx;
    this.words[(at >> 2) + R.DY_WORD] = dy;
    this.skips = true;
    return at;
  }

  /** A block of 16 RGBA pixels. */
  addLiteral(pixels: Uint8Array): number {
    const at = this.add(R.LITERAL);
    this.bytes.set(pixels, this.end);
    this.end = at + R.LITERAL_BYTES;
    return at;
  }

  private add(method: number): number {
    const at = this.end;
    for (let i = 0; i < R.RECORD_BYTES / 4; i++) this.words[(at >> 2) + i] = i ? 0 : method;
    this.end += R.RECORD_BYTES;
    return at;
  }
}
