import { concatBytes } from '@x/bitio';
import type { Workspace } from './workspace';

/** Gathers the pieces that the core's arithmetic coder makes of one tile. */
export class TileWriter {
  private readonly workspace: Workspace;
  private readonly pieces: Uint8Array[] = [];

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  /** Codes what the core has just recorded. */
  writeRecorded(): void {
    const { kernels } = this.workspace;
    const count = kernels.takeTokens();
    if (count > 0) this.append(kernels.codeTokens(count, 0, 0));
  }

  /** Codes a superblock's tokens, with the cdef_idx that it got. */
  write(tokens: Int32Array, cdefIndex: number, cdefBits: number): void {
    const { heap, kernels, places } = this.workspace;
    heap.i32.set(tokens, places.tokens >> 2);
    this.append(kernels.codeTokens(tokens.length, cdefIndex, cdefBits));
  }

  /** Ends the tile and returns it. */
  finish(): Uint8Array {
    this.append(this.workspace.kernels.finishTile());
    return concatBytes(this.pieces);
  }

  private append(length: number): void {
    const { pieces } = this;
    const { heap, places } = this.workspace;
    for (let carry = heap.u8[places.bytes], i = pieces.length - 1; carry > 0; i--) {
      for (let at = pieces[i].length - 1; carry > 0 && at >= 0; at--, carry >>= 8)
        pieces[i][at] = carry += pieces[i][at];
    }
    if (length > 1) pieces.push(heap.u8.slice(places.bytes + 1, places.bytes + length));
  }
}
