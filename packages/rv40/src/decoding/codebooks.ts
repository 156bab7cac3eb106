import type { Heap } from '@x/core/kit';
import { BOOK_BYTES, LevelBook } from '@x/presets/portable/realvideo/code-tables';
import type { DecoderCore } from '../portable/core';
import { Kit, SpeltBook } from '../portable/layout';
import { INTER_LENGTHS, INTRA_LENGTHS, PAIR_CONTEXTS, SPELT_LENGTHS, SPELT_SYMBOLS } from '../syntax/packed-tables';
import type { SliceHeader } from '../syntax/slice-header';
import { INTER_SETS, INTRA_SETS } from '../syntax/tables';

/** Where each book starts in a set's code lengths. */
const enum Start {
  Escape = 0,
  SideLuma = 32,
  SideChroma = 248,
  HeadChroma = 464,
  HeadLuma = 1328,
  /** Four quarter books, and then the pattern book. */
  Quarters = 2192,
  /** How much later the luma head and the pattern books of intra16 come. */
  Intra16 = 2224,
  HeadLumaDc = 5776,
  End = 6640,
}

const HEAD_SYMBOLS = 864;
const SIDE_SYMBOLS = 108;
const ESCAPE_SYMBOLS = 32;
const QUARTER_SYMBOLS = 16;
const PATTERN_SYMBOLS = 1296;
const KIT_BYTES = Kit.Count * BOOK_BYTES;
const KITS = 2 * INTRA_LENGTHS.length + INTER_LENGTHS.length;
/** More than the tables of all `SpeltBook`s take. */
const SPELT_BYTES = 1 << 19;

/** More than {@link Codebooks} can take of a heap. */
export const CODEBOOK_BYTES = KITS * KIT_BYTES + SPELT_BYTES + (1 << 15);

/** The numbers that a string of src/syntax/packed-tables.ts stands for. */
export function unpack(text: string, zero = 'a'): Uint8Array {
  const numbers = new Uint8Array(text.length);
  const offset = zero.charCodeAt(0);
  for (let i = 0; i < text.length; i++) numbers[i] = text.charCodeAt(i) - offset;
  return numbers;
}

/** The QP that selects a slice's books (format.md, 6.1). */
function codeQp({ qp, codebookBias }: SliceHeader): number {
  if (codebookBias === 0 || qp > 25) return qp;
  return qp + (codebookBias === 2 && qp < 19 ? 10 : 5);
}

function speltSymbols(book: number): number {
  if (book < SpeltBook.TopRow) return book < SpeltBook.BTypes ? 8 : 7;
  return book === SpeltBook.TopRow ? 16 : book < SpeltBook.ModePairs ? 9 : 81;
}

/** Keeps the tables of the codebooks in a heap. A `Kit` is built when a slice first needs it. */
export class Codebooks {
  /** `Area.SpeltBooks` and `Area.PairBooks`. */
  readonly speltBooks: Int32Array;
  readonly pairBooks: Int32Array;
  private readonly heap: Heap;
  private readonly lengths: Uint8Array;
  private readonly kits: number[] = [];

  constructor(heap: Heap) {
    this.heap = heap;
    this.speltBooks = heap.array(Int32Array, SpeltBook.Count);
    this.pairBooks = heap.array(Int32Array, 9 * 9 * 9);
    this.lengths = heap.array(Uint8Array, Start.End);
  }

  /** Builds RV40's books of types and modes. */
  buildSpeltBooks(core: DecoderCore): void {
    const { heap, speltBooks } = this;
    const [symbols, lengths] = [unpack(SPELT_SYMBOLS, '#'), unpack(SPELT_LENGTHS)].map((table) => heap.put(table));
    for (let book = 0, at = 0, to = heap.alloc(SPELT_BYTES); book < SpeltBook.Count; at += speltSymbols(book++)) {
      speltBooks[book] = to;
      to += core.buildSpeltTable(to, symbols + at, lengths + at, speltSymbols(book));
    }
    const contexts = unpack(PAIR_CONTEXTS);
    speltBooks.subarray(SpeltBook.ModePairs).forEach((address, i) => {
      this.pairBooks[81 * contexts[3 * i] + 9 * contexts[3 * i + 1] + contexts[3 * i + 2]] = address;
    });
  }

  /** Gives the core the books of a slice. */
  select(core: DecoderCore, slice: SliceHeader): void {
    const { kits } = this;
    const intra = INTRA_SETS[codeQp(slice)];
    const inter = INTER_SETS[codeQp(slice)];
    core.useKits(
      (kits[3 * intra] ??= this.buildKit(core, INTRA_LENGTHS[intra], false)),
      (kits[3 * intra + 1] ??= this.buildKit(core, INTRA_LENGTHS[intra], true)),
      (kits[3 * inter + 2] ??= this.buildKit(core, INTER_LENGTHS[inter], false)),
    );
  }

  private buildKit(core: DecoderCore, set: string, isIntra16: boolean): number {
    const kit = this.heap.alloc(KIT_BYTES);
    this.lengths.set(unpack(set));
    const build = (place: number, start: number, symbols: number, book = LevelBook.Escape): void =>
      core.buildTable(kit + place * BOOK_BYTES, this.lengths.byteOffset + start, symbols, book);
    const buildLevelBooks = (place: Kit, head: number, side: Start): void => {
      build(place + LevelBook.Head, head, HEAD_SYMBOLS, LevelBook.Head);
      build(place + LevelBook.Side, side, SIDE_SYMBOLS, LevelBook.Side);
      build(place + LevelBook.Corner, side + SIDE_SYMBOLS, SIDE_SYMBOLS, LevelBook.Corner);
      build(place + LevelBook.Escape, Start.Escape, ESCAPE_SYMBOLS);
    };
    const shift = isIntra16 ? Start.Intra16 : 0;
    for (let n = 0; n < 4; n++) build(Kit.Quarters + n, Start.Quarters + shift + n * QUARTER_SYMBOLS, QUARTER_SYMBOLS);
    build(Kit.Pattern, Start.Quarters + shift + 4 * QUARTER_SYMBOLS, PATTERN_SYMBOLS);
    buildLevelBooks(Kit.Luma, Start.HeadLuma + shift, Start.SideLuma);
    buildLevelBooks(Kit.Chroma, Start.HeadChroma, Start.SideChroma);
    if (isIntra16) buildLevelBooks(Kit.DcBlock, Start.HeadLumaDc, Start.SideLuma);
    return kit;
  }
}
