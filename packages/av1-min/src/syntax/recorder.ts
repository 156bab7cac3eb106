import type { Av1SymbolEncoder } from '@x/rangecoder';
import { TOKEN_LITERAL, TOKEN_MARK } from '../layout';
import type { PictureKernels } from '../picture-kernels';
import type { Workspace } from '../workspace';
import { levelSums } from './level-sums';
import { TokenWriter, type LevelSink } from './symbols';

/** Room for the tokens of a superblock. A coefficient has at most eight, and the modes have fewer than two a sample. */
const SUPERBLOCK_SIZE = 4 * 10 * 3 * 64 * 64;

/**
 * Keeps the symbols of a tile for later. The loop filters are chosen from the finished picture, yet their parameters
 * stand among the blocks: marks hold those places until `replay`.
 */
export class SymbolRecorder extends TokenWriter implements LevelSink {
  private readonly kernels: PictureKernels;
  private readonly start: number;
  private readonly sums: number;
  private readonly stashed: Int32Array[] = [];

  /** `cdfs` must lie in the workspace's heap. */
  constructor(workspace: Workspace, cdfs: Uint16Array) {
    const start = workspace.buffer('tokens', 2 * SUPERBLOCK_SIZE);
    super(workspace.heap.i32, start, cdfs);
    this.kernels = workspace.kernels;
    this.start = start;
    this.sums = levelSums(workspace);
  }

  levels(levels: number, eob: number, plan: number, set: number, dcContext: number): number {
    this.end = this.kernels.recordLevels(this.end, this.cdfs.byteOffset, this.sums, levels, eob, plan, set, dcContext);
    return this.i32[this.end >> 2];
  }

  /** Holds a place, which `replay` reports with the same `id`. */
  mark(id: number): void {
    this.push(TOKEN_MARK | id);
  }

  /** Makes room for the tokens of another superblock. */
  makeRoom(): void {
    if (this.end - this.start > SUPERBLOCK_SIZE) this.stash();
  }

  /** Moves the tokens out of the heap, which the next tile will use. */
  stash(): void {
    this.stashed.push(this.i32.slice(this.start >> 2, this.end >> 2));
    this.end = this.start;
  }

  /** Codes and forgets what has been stashed. */
  replay(encoder: Av1SymbolEncoder, onMark: (id: number) => void): void {
    for (const tokens of this.stashed.splice(0)) {
      let at = encodeTokens(encoder, tokens, 0);
      for (; at < tokens.length; at = encodeTokens(encoder, tokens, at + 1)) onMark(tokens[at] - TOKEN_MARK);
    }
  }
}

/** Codes tokens from `at` up to the next mark or the end, and returns where it stopped. */
function encodeTokens(encoder: Av1SymbolEncoder, tokens: Int32Array, at: number): number {
  for (; at < tokens.length && tokens[at] < TOKEN_MARK; at++) {
    const token = tokens[at];
    if (token < TOKEN_LITERAL) encoder.interval((token >> 14) << 6, ((token >> 4) & 1023) << 6, token & 15);
    else encoder.literal(token & 0xffff, (token >> 16) & 31);
  }
  return at;
}
