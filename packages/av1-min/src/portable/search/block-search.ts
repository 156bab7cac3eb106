import { Block } from '../syntax/block';
import { Square } from '../syntax/partition';
import { SymbolSink } from '../syntax/symbols';

/** What differs between key frames and inter frames. Each method is given the block that the tile has entered. */
export abstract class BlockSearch {
  /** The bits that the block last estimated would take. */
  bits: f64 = 0;

  /** Whether a square is so unlikely to be best as one block that it is split without trying. */
  abstract mustSplit(square: Square): boolean;
  /** First pass: sets the block's modes, and returns its distortion plus priced rate. `parent` is a block around it. */
  abstract estimate(block: Block, parent: Block | null): f64;
  /** Second pass: settles the block's modes, leaves its residuals as the coder's best and reconstructs it. */
  abstract decide(block: Block): void;
  /** Told of each superblock once it is coded. */
  finishSuperblock(_row: i32, _column: i32): void {}
  /** The flags that come before cdef_idx. */
  abstract writeSkip(sink: SymbolSink, block: Block): void;
  /** The mode info that comes after the quantiser. */
  abstract writeModes(sink: SymbolSink, block: Block): void;
}
