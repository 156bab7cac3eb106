import { CanonicalCodes } from '@x/presets/portable/canonical-codes';
import { Context } from './context';
import { Field, Planes } from './layout';
import { EncoderArea, UNBOUNDED } from './encoder-layout';
import { NodeSearch, Stages } from './search/node-search';
import { SearchContext } from './search/search-context';
import { Tokens } from './syntax/tokens';

/** Encodes and reconstructs a frame, a row of superblocks at a time. */
export class EncoderCore {
  private readonly machine: Machine;
  private readonly codes: CanonicalCodes;
  private readonly search: SearchContext;
  private readonly tokens: Tokens;
  private readonly root: NodeSearch;
  private readonly qpOffsets: Int32Array;

  constructor(machine: EncoderMachine, directory: i32, width: i32, height: i32) {
    const context = new Context(machine, directory, width, height);
    const stages = new Stages(new SearchContext(machine, context));
    this.machine = machine;
    this.codes = new CanonicalCodes(machine);
    this.search = stages.search;
    this.tokens = stages.tokens;
    this.root = new NodeSearch(stages, 64);
    this.qpOffsets = context.words(EncoderArea.QpOffsets);
  }

  /** Fills the table at the address `to` from `count` code lengths. An entry is a symbol's code << 5, plus its length. */
  buildTable(to: i32, lengths: i32, count: i32): void {
    const table = this.machine.wordsAt(to);
    this.codes.start(lengths, count);
    for (let symbol = 0; symbol < count; symbol++) {
      const length = this.machine.u8[lengths + symbol];
      table[symbol] = length ? (this.codes.take(length) << 5) | length : 0;
    }
  }

  /** Leaves the row's data in `EncoderArea.Outputs`. Rows must come in order. `lead` is that of `FrameJob`. */
  encodeRow(row: i32, lead: i32): void {
    const search = this.search;
    const columns = (search.geometry.codedWidth + 63) >> 6;
    search.readableLines = row + lead < search.geometry.rows ? search.geometry.finalLines(row + lead) : UNBOUNDED;
    this.tokens.startRow();
    for (let column = 0; column < columns; column++) {
      const offset = this.qpOffsets[row * columns + column];
      search.qp = search.context.frame[Field.Qp] + offset;
      this.writeQpOffset(offset, search.context.frame[Field.QpOffsetMode]);
      // Nothing may carry over from another frame: which frame a core saw last depends on the number of threads.
      for (let word = 0; word < 3; word++) this.root.seeds[word] = 0;
      this.root.encode(64 * column, 64 * row);
      this.tokens.flush(search.qp, column === columns - 1);
    }
    search.neighbourhood.findEdges(row);
    search.reconstructor.finishRow(row, Planes.All);
  }

  private writeQpOffset(offset: i32, mode: i32): void {
    if (mode) this.tokens.put(offset ? 1 : 0, 1);
    if (offset) this.tokens.put(offset >>> 31, 1);
    if (offset && mode === 2) this.tokens.put(Math.abs(offset) - 1, 1);
  }
}
