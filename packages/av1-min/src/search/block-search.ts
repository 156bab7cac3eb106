import type { Block } from '../syntax/block';
import type { Square } from '../syntax/partition';
import type { SymbolSink } from '../syntax/symbols';

/** What differs between key frames and inter frames. Each method is given the block that the tile has entered. */
export interface BlockSearch {
  /** The log2 of the smallest block side. */
  readonly minBlockLog2: number;
  /** The bits that the block last estimated would take. */
  readonly bits: number;
  /** Whether a square is so unlikely to be best as one block that it is split without trying. */
  mustSplit(square: Square): boolean;
  /** First pass: sets the block's modes, and returns its distortion plus priced rate. `parent` is a block around it. */
  estimate(block: Block, parent: Block | undefined): number;
  /** Second pass: settles the block's modes, leaves its residuals as the coder's best and reconstructs it. */
  decide(block: Block): void;
  /** The flags that come before cdef_idx. */
  writeSkip(sink: SymbolSink, block: Block): void;
  /** The mode info that comes after the quantiser. */
  writeModes(sink: SymbolSink, block: Block): void;
}
