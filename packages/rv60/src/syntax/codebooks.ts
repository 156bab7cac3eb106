import type { Heap } from '@x/core/kit';
import { BOOK_BYTES, LevelBook } from '@x/presets/portable/realvideo/code-tables';
import { LEVEL_LENGTHS, PATTERN_LENGTHS } from './code-lengths';
import { INTER_SETS, INTRA_SETS } from './tables';

/**
 * Turns a book's code lengths, which lie in the heap, into the table that one direction wants at the address `to`.
 * A pattern book counts as an escape book: the symbols of both are plain numbers.
 */
export type TableBuilder = (to: number, lengths: Uint8Array, book: LevelBook) => void;

const PATTERN_SYMBOLS = 64;
const PATTERN_BOOKS = 16;
const INTRA_SET_COUNT = 5;
/** Where each of a set's level books starts in its string. Both planes share the escape book. */
const LEVEL_STARTS = [0, 864, 972, 2160, 1080, 1944, 2052, 2160];
const LEVEL_SYMBOLS = [864, 108, 108, 32];
/** The letter for a length of 0. */
const LETTER_A = 97;

/** Keeps the tables of the codebooks (format.md, 5.1) in a heap, `BOOK_BYTES` apart. A set is built when first needed. */
export class Codebooks {
  /** `Area.Books`. */
  readonly addresses: Int32Array;
  private readonly heap: Heap;
  private readonly buildTable: TableBuilder;
  private readonly lengths: Uint8Array;
  private readonly sets = new Map<string, number>();

  constructor(heap: Heap, buildTable: TableBuilder) {
    this.heap = heap;
    this.buildTable = buildTable;
    this.addresses = heap.array(Int32Array, 3 * 32);
    this.lengths = heap.array(Uint8Array, LEVEL_SYMBOLS[LevelBook.Head]);
  }

  /** Makes the books of a code QP ready. */
  prepare(qp: number, needsInter: boolean): void {
    this.addresses[3 * qp] = this.build(PATTERN_LENGTHS[INTER_SETS[qp]], false);
    this.addresses[3 * qp + 1] = this.build(LEVEL_LENGTHS[INTRA_SETS[qp]], true);
    if (needsInter) this.addresses[3 * qp + 2] = this.build(LEVEL_LENGTHS[INTRA_SET_COUNT + INTER_SETS[qp]], true);
  }

  private build(letters: string, isForLevels: boolean): number {
    const known = this.sets.get(letters);
    if (known) return known;
    const count = isForLevels ? LEVEL_STARTS.length : PATTERN_BOOKS;
    const address = this.heap.alloc(count * BOOK_BYTES);
    this.sets.set(letters, address);
    for (let index = 0; index < count; index++) {
      const book: LevelBook = isForLevels ? index % LevelBook.Count : LevelBook.Escape;
      const lengths = isForLevels
        ? this.unpack(letters, LEVEL_STARTS[index], LEVEL_SYMBOLS[book])
        : this.unpack(letters, PATTERN_SYMBOLS * index, PATTERN_SYMBOLS);
      this.buildTable(address + index * BOOK_BYTES, lengths, book);
    }
    return address;
  }

  private unpack(letters: string, start: number, count: number): Uint8Array {
    const { lengths } = this;
    for (let i = 0; i < count; i++) lengths[i] = letters.charCodeAt(start + i) - LETTER_A;
    return lengths.subarray(0, count);
  }
}
