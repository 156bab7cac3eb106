import { LevelBook } from '@x/presets/portable/realvideo/code-tables';
import { Area } from '../layout';
import { Kind } from '../unit';
import { Choice } from '../search/choice';
import { descriptorTerm, escapeSymbol, escapeWidth, patternOf, topClass } from './codes';
import { EncoderArea, Group } from '../encoder-layout';
import { SearchContext } from '../search/search-context';
import { BookSet, Tokens } from './tokens';

/** Sends a unit's residual (format.md, 5), and adds it to the picture as a decoder will. */
export class ResidualWriter {
  private readonly search: SearchContext;
  private readonly tokens: Tokens;
  private readonly steps: Int32Array;
  private readonly order: Int32Array;

  constructor(search: SearchContext, tokens: Tokens) {
    this.search = search;
    this.tokens = tokens;
    this.steps = search.context.words(Area.Steps);
    this.order = search.context.words(Area.LevelOrder);
  }

  /** Returns a bit for each patch that has a residual. */
  write(choice: Choice): i32 {
    const isTile = choice.size > 8;
    const set = choice.kind === Kind.Intra ? BookSet.IntraLevels : BookSet.InterLevels;
    const quarters = isTile ? 4 : 1;
    let patterns = 0;
    if (isTile) this.tokens.put(choice.tiles, (choice.size * choice.size) >> 8);
    for (let rest = isTile ? choice.tiles : 1; rest; rest &= rest - 1) {
      const tile = this.search.machine.lowestBit(rest);
      for (let quarter = 0; quarter < quarters; quarter++) {
        const pattern = patternOf(choice.masks[tile], quarter, isTile);
        this.tokens.putSymbol(BookSet.Patterns, choice.patternBook + quarter, pattern);
        if (pattern) patterns |= 1 << quarter;
      }
      for (let groups = choice.masks[tile]; groups; groups &= groups - 1) {
        const group = this.search.machine.lowestBit(groups);
        this.writeGroup(set, group < Group.U ? 0 : LevelBook.Count, choice.levels, 16 * (Group.Count * tile + group));
      }
    }
    return choice.hasSmallTransforms ? patterns : choice.tiles;
  }

  /** Adds the residual to the prediction in the picture. A partitioned intra unit's luma goes by {@link addBlock}. */
  add(choice: Choice): void {
    const geometry = this.search.geometry;
    const across = Math.max(choice.size >> 4, 1);
    const side = Math.min(choice.size, 16);
    for (let rest = choice.tiles; rest; rest &= rest - 1) {
      const tile = this.search.machine.lowestBit(rest);
      const x = choice.x + 16 * (tile & (across - 1));
      const y = choice.y + 16 * (tile >> (across >> 1));
      if (choice.kind !== Kind.Intra || !choice.shape) this.addPlane(choice, tile, 0, geometry.lumaAt(x, y), side);
      this.addPlane(choice, tile, Group.U, geometry.chromaAt(x, y), side >> 1);
      this.addPlane(choice, tile, Group.V, geometry.chromaAt(x, y) + (geometry.stride >> 1), side >> 1);
    }
  }

  /** Adds the transform block whose groups start at `first`. */
  addBlock(choice: Choice, tile: i32, first: i32, offset: i32, size: i32): void {
    const search = this.search;
    const mask = (choice.masks[tile] >> first) & ((1 << ((size * size) >> 4)) - 1);
    if (!mask) return;
    const coefficients = search.context.areas[EncoderArea.Coefficients];
    const firstStep = this.steps[3 * search.qp + (first < Group.U ? 0 : 1)];
    const step = this.steps[3 * search.qp + (first < Group.U ? 0 : 2)];
    for (let rest = mask, to = coefficients >> 1; rest; rest &= rest - 1, to += 16) {
      const from = 16 * (Group.Count * tile + first + this.search.machine.lowestBit(rest));
      for (let i = 0; i < 16; i++) search.machine.i16[to + this.order[i]] = (choice.levels[from + i] * step + 8) >> 4;
      if (rest & 1) search.machine.i16[to] = (choice.levels[from] * firstStep + 8) >> 4;
    }
    search.reconstructor.addResidual(search.context.picture + offset, size, coefficients, mask);
  }

  private addPlane(choice: Choice, tile: i32, first: i32, offset: i32, side: i32): void {
    const size = choice.hasSmallTransforms ? 4 : side;
    for (let y = 0; y < side; y += size) {
      for (let x = 0; x < side; x += size)
        this.addBlock(choice, tile, first++, offset + this.search.geometry.lumaAt(x, y), size);
    }
  }

  private writeGroup(set: BookSet, books: i32, levels: Int32Array, at: i32): void {
    let head = describe(levels, at) << 3;
    for (let quad = 1; quad < 4; quad++) if (describe(levels, at + 4 * quad)) head |= 8 >> quad;
    this.tokens.putSymbol(set, books + LevelBook.Head, head);
    this.writeLevels(set, levels, at);
    for (let quad = 1; quad < 4; quad++) {
      if (!(head & (8 >> quad))) continue;
      this.tokens.putSymbol(
        set,
        books + (quad === 3 ? LevelBook.Corner : LevelBook.Side),
        describe(levels, at + 4 * quad),
      );
      this.writeLevels(set, levels, at + 4 * quad);
    }
  }

  private writeLevels(set: BookSet, levels: Int32Array, at: i32): void {
    for (let slot = 0; slot < 4; slot++) {
      const level = levels[at + slot];
      if (!level) continue;
      const excess = Math.abs(level) - topClass(slot);
      const width = escapeWidth(excess);
      if (excess >= 0) this.tokens.putSymbol(set, LevelBook.Escape, escapeSymbol(excess));
      this.tokens.put((width ? (excess - 22 - (1 << width)) << 1 : 0) | (level >>> 31), width + 1);
    }
  }
}

/** The descriptor of the quad at `at`. */
function describe(levels: Int32Array, at: i32): i32 {
  let descriptor = 0;
  for (let slot = 0; slot < 4; slot++) descriptor += descriptorTerm(Math.abs(levels[at + slot]), slot);
  return descriptor;
}
