import type { Heap } from '@x/core';
import { LEVEL_LENGTHS, PATTERN_LENGTHS } from './code-lengths';
import { BOOK_BYTES, LevelBook } from './portable/layout';
import { INTER_SETS, INTRA_SETS } from './tables';

/** Turns a book's code lengths into the table that one direction wants. `book` is missing for a pattern book. */
export type TableBuilder = (lengths: Uint8Array, book?: LevelBook) => Int32Array;

const PATTERN_BOOKS = 16;
const INTRA_SET_COUNT = 5;
/** Where each of a set's level books starts in its string. Both planes share the escape book. */
const LEVEL_STARTS = [0, 864, 972, 2160, 1080, 1944, 2052, 2160];
const LEVEL_SYMBOLS = [864, 108, 108, 32];

function unpack(letters: string, start: number, count: number): Uint8Array {
  const lengths = new Uint8Array(count);
  for (let i = 0; i < count; i++) lengths[i] = letters.charCodeAt(start + i) - 97;
  return lengths;
}

/** Keeps the tables of the codebooks (format.md, 5.1) in a heap, `BOOK_BYTES` apart. A set is built when first needed. */
export class Codebooks {
  /** `Area.Books`. */
  readonly addresses: Int32Array;
  private readonly heap: Heap;
  private readonly buildTable: TableBuilder;
  private readonly sets = new Map<string, number>();

  constructor(heap: Heap, buildTable: TableBuilder) {
    this.heap = heap;
    this.buildTable = buildTable;
    this.addresses = heap.array(Int32Array, 3 * 32);
  }

  /** Makes the books of a code QP ready. */
  prepare(qp: number, needsInter: boolean): void {
    this.addresses[3 * qp] = this.build(PATTERN_LENGTHS[INTER_SETS[qp]], false);
    this.addresses[3 * qp + 1] = this.build(LEVEL_LENGTHS[INTRA_SETS[qp]], true);
    if (needsInter) this.addresses[3 * qp + 2] = this.build(LEVEL_LENGTHS[INTRA_SET_COUNT + INTER_SETS[qp]], true);
  }

  private build(letters: string, isForLevels: boolean): number {
    let address = this.sets.get(letters);
    if (address) return address;
    const count = isForLevels ? LEVEL_STARTS.length : PATTERN_BOOKS;
    this.sets.set(letters, (address = this.heap.alloc(count * BOOK_BYTES)));
    for (let index = 0; index < count; index++) {
      const book: LevelBook = index % LevelBook.Count;
      const table = isForLevels
        ? this.buildTable(unpack(letters, LEVEL_STARTS[index], LEVEL_SYMBOLS[book]), book)
        : this.buildTable(unpack(letters, 64 * index, 64));
      this.heap.i32.set(table, (address + index * BOOK_BYTES) >> 2);
    }
    return address;
  }
}
