import { CodeTables, LevelBook } from '@x/presets/portable/realvideo/code-tables';
import { PrefixTable } from '@x/presets/portable/prefix-table';
import { Context } from './context';
import { LoopFilter } from './reconstruct/loop-filter';
import { rowsReached } from './reconstruct/reach';
import { Reconstructor } from './reconstruct/reconstructor';
import { SliceParser } from './syntax/slice-parser';

/**
 * The steps of decoding a row of macroblocks: `parse` or `conceal` each, `reconstructRow`, and `filterRow` for the row
 * above. They meet only in the macroblocks' records, vectors and coefficients.
 */
export class DecoderCore {
  private readonly context: Context;
  private readonly codeTables: CodeTables;
  private readonly table: PrefixTable;
  private readonly parser: SliceParser;
  private readonly reconstructor: Reconstructor;
  private readonly loopFilter: LoopFilter;

  constructor(machine: Machine, directory: i32, width: i32, height: i32, isRv30: boolean) {
    const context = new Context(machine, directory, width, height, isRv30);
    this.context = context;
    this.codeTables = new CodeTables(machine);
    this.table = new PrefixTable(machine);
    this.parser = new SliceParser(context);
    this.reconstructor = new Reconstructor(context);
    this.loopFilter = new LoopFilter(context);
  }

  /** See {@link CodeTables.build}. */
  buildTable(to: i32, lengths: i32, count: i32, book: LevelBook): void {
    this.codeTables.build(to, lengths, count, book);
  }

  /** Builds a table from the symbols and lengths of a book, both in the order of its codes. Returns the table's bytes. */
  buildSpeltTable(to: i32, symbols: i32, lengths: i32, count: i32): i32 {
    const u8 = this.context.machine.u8;
    this.table.start(to);
    // `next` is the next code, padded to 16 bits.
    for (let i = 0, next = 0; i < count; next += 0x10000 >> u8[lengths + i++]) {
      this.table.reserve(next >> (16 - u8[lengths + i]), u8[lengths + i]);
    }
    const bytes = this.table.link();
    for (let i = 0, next = 0; i < count; next += 0x10000 >> u8[lengths + i++]) {
      this.table.put(next >> (16 - u8[lengths + i]), u8[lengths + i], u8[symbols + i]);
    }
    return bytes;
  }

  /** See {@link SliceParser.start}. */
  startSlice(data: i32, bytes: i32, headerBits: i32, firstMacroblock: i32, qp: i32): void {
    this.parser.start(data, bytes, headerBits, firstMacroblock, qp);
  }

  /** The addresses of the slice's kits of books. */
  useKits(intra4: i32, intra16: i32, inter: i32): void {
    this.parser.residuals.useKits(intra4, intra16, inter);
  }

  /** See {@link SliceParser.parse}. */
  parse(row: i32, column: i32, end: i32): i32 {
    return this.parser.parse(row, column, end);
  }

  /** See {@link SliceParser.conceal}. */
  conceal(row: i32, column: i32, end: i32): void {
    this.parser.conceal(row, column, end);
  }

  /** See {@link rowsReached}. */
  reach(row: i32): i32 {
    return rowsReached(this.context, row);
  }

  reconstructRow(row: i32): void {
    this.reconstructor.makeRow(row);
    this.loopFilter.markRow(row);
  }

  /** The row below must be reconstructed. */
  filterRow(row: i32): void {
    this.loopFilter.filterRow(row);
  }
}
