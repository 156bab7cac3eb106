import { vector, vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import { median } from '@x/presets/portable/math';
import { Context } from './context';
import { Geometry, isAboveRightEarlier, isBelowLeftEarlier } from './geometry';
import { Area, Block, CELL_ROWS } from './layout';
import { Kind, Part, Source, Unit } from './unit';

/** The word of a cell that holds its intra mode or source. */
const KIND = 2;

/**
 * Remembers the modes and motions of coded units, and derives from them what later units are coded against
 * (format.md, 6.1 and 7) and which edges are deblocked (10.1).
 *
 * Whether a cell counts follows from its position alone, so nothing is ever cleared, and an encoder may leave trials.
 */
export class Neighbourhood {
  /** The list that {@link listModes} made. */
  readonly modes: Int32Array = new Int32Array(3);
  /** The list that {@link listCandidates} made, as cells. */
  readonly candidates: Int32Array = new Int32Array(4 * 4);
  /** The words of the cells. */
  readonly cells: Int32Array;
  private readonly machine: Machine;
  private readonly geometry: Geometry;
  private readonly cellAddress: i32;
  private readonly blockAddress: i32;
  private readonly fallbackModes: Int32Array;
  private readonly offers: Int32Array = new Int32Array(3);
  private count: i32 = 0;

  constructor(context: Context) {
    this.machine = context.machine;
    this.geometry = context.geometry;
    this.cells = context.words(Area.Cells);
    this.cellAddress = context.areas[Area.Cells];
    this.blockAddress = context.areas[Area.Blocks];
    this.fallbackModes = context.words(Area.FallbackModes);
  }

  /** The index in `cells` of the cell at (x, y). A row of cells has as many words as the coded area has columns. @inline */
  cellAt(x: i32, y: i32): i32 {
    return ((y >> 2) & (CELL_ROWS - 1)) * this.geometry.codedWidth + (x & ~3);
  }

  /** Enters a square's intra mode in its cells. */
  setMode(x: i32, y: i32, size: i32, mode: i32): void {
    this.machine.fillCells(this.addressOf(x, y), 4 * this.geometry.codedWidth, size >> 2, size >> 2, mode, 0, 0);
  }

  /** Enters a part's motion in its cells. */
  setMotion(part: Part): void {
    const at = this.addressOf(part.x, part.y);
    const stride = 4 * this.geometry.codedWidth;
    this.machine.fillCells(at, stride, part.width >> 2, part.height >> 2, part.source, part.forward, part.backward);
  }

  /** Lists the three likely modes for a 4x4 block (0 to 3) of the unit at (x, y); a whole unit counts as block 0. */
  listModes(x: i32, y: i32, block: i32): void {
    this.count = 0;
    if (y > 0) this.appendMode(this.cells[this.cellAt(x + 4 * (block & 1), y - 1) + KIND]);
    if (x > 0) this.appendMode(this.cells[this.cellAt(x - 1, y + 4 * (block >> 1)) + KIND]);
    const thirdX = block === 1 ? x : x - 1;
    const thirdY = block > 1 ? y : y - 1;
    if (thirdX >= 0 && thirdY >= 0) this.appendMode(this.cells[this.cellAt(thirdX, thirdY) + KIND]);
    for (let i = 0; this.count < 3; i++) this.appendMode(this.fallbackModes[i]);
  }

  /** Predicts a part's `Forward`, `Second` or `Backward` vector. */
  predictVector(unit: Unit, part: Part, source: Source): i32 {
    this.count = 0;
    if (part.x > 0) this.appendOffer(this.cellAt(part.x - 1, part.y), source);
    if (part.y > 0) {
      const right = part.x + part.width;
      this.appendOffer(this.cellAt(part.x, part.y - 1), source);
      if (right < unit.x + unit.size || (part.y === unit.y && this.hasAboveRight(unit))) {
        this.appendOffer(this.cellAt(right, part.y - 1), source);
      }
    }
    const a = this.offers[0];
    const b = this.offers[1];
    const c = this.offers[2];
    if (this.count < 2) return this.count ? a : 0;
    if (this.count === 2) return vector((vectorX(a) + vectorX(b)) >> 1, (vectorY(a) + vectorY(b)) >> 1);
    return vector(median(vectorX(a), vectorX(b), vectorX(c)), median(vectorY(a), vectorY(b), vectorY(c)));
  }

  /** Lists the first `wanted` (up to 4) merge candidates, and returns how many came from neighbours. */
  listCandidates(unit: Unit, wanted: i32): i32 {
    const x = unit.x;
    const y = unit.y;
    const size = unit.size;
    this.count = 0;
    if (x > 0) this.appendCandidate(x - 1, y);
    if (this.count < wanted && y > 0) this.appendCandidate(x, y - 1);
    if (this.count < wanted && this.hasAboveRight(unit)) this.appendCandidate(x + size, y - 1);
    if (this.count < wanted && y + size < this.geometry.codedHeight && isBelowLeftEarlier(x, y, size)) {
      this.appendCandidate(x - 1, y + size);
    }
    if (this.count < wanted && x > 0) this.appendCandidate(x - 1, y + size - 1);
    if (this.count < wanted && y > 0) this.appendCandidate(x + size - 1, y - 1);
    if (this.count < wanted && x > 0 && y > 0) this.appendCandidate(x - 1, y - 1);
    for (let i = this.count; i < wanted; i++) this.setCandidate(i, Source.Forward, 0, 0);
    return this.count;
  }

  /** Enters a unit's patches in the block map. `coded` has a bit for each that has a residual, in raster order. */
  setPatches(unit: Unit, qp: i32, coded: i32): void {
    const blocks = this.machine.i16;
    const columns = this.geometry.codedWidth >> 3;
    const side = unit.size >> 3;
    const isTile = side > 1 && !unit.hasSmallTransforms;
    const step = isTile ? 2 : 1;
    const common = qp | (isTile ? Block.IsTile : 0) | (unit.kind === Kind.Intra ? Block.Strong : 0);
    const first = (this.blockAddress >> 1) + (unit.y >> 3) * columns + (unit.x >> 3);
    if (unit.kind === Kind.Intra) coded = 0;
    for (let row = first; row < first + side * columns; row += step * columns) {
      for (let at = row; at < row + side; at += step, coded >>= 1) {
        const block = coded & 1 ? common | Block.Weak : common;
        blocks[at] = block;
        if (!isTile) continue;
        blocks[at + 1] = block;
        blocks[at + columns] = block;
        blocks[at + columns + 1] = block;
      }
    }
  }

  /** Marks the segments to filter in a finished row of superblocks. */
  findEdges(row: i32): void {
    const columns = this.geometry.codedWidth >> 3;
    const blocks = this.blockAddress + this.geometry.blockRowAt(row);
    const above = row ? this.addressOf(0, 64 * row - 1) : 0;
    this.machine.findEdges(blocks, columns, this.geometry.linesInRow(row) >> 3, this.addressOf(0, 64 * row), above);
  }

  private addressOf(x: i32, y: i32): i32 {
    return this.cellAddress + 4 * this.cellAt(x, y);
  }

  private hasAboveRight(unit: Unit): boolean {
    return unit.x + unit.size < this.geometry.codedWidth && isAboveRightEarlier(unit.x, unit.y, unit.size);
  }

  private appendMode(mode: i32): void {
    const isListed = (this.count > 0 && this.modes[0] === mode) || (this.count > 1 && this.modes[1] === mode);
    if (mode < Source.Forward && !isListed) this.modes[this.count++] = mode;
  }

  private appendOffer(cell: i32, source: Source): void {
    const theirs = this.cells[cell + KIND];
    if (theirs !== source && (theirs !== Source.Both || source === Source.Second)) return;
    this.offers[this.count++] = this.cells[source === Source.Backward ? cell + 1 : cell];
  }

  private appendCandidate(x: i32, y: i32): void {
    const listed = this.candidates;
    const cell = this.cellAt(x, y);
    const source = this.cells[cell + KIND];
    if (source < Source.Forward) return;
    const forward = this.cells[cell];
    const backward = this.cells[cell + 1];
    for (let at = 0; at < 4 * this.count; at += 4) {
      if (listed[at] === forward && listed[at + 1] === backward && listed[at + KIND] === source) return;
    }
    this.setCandidate(this.count++, source, forward, backward);
  }

  private setCandidate(index: i32, source: Source, forward: i32, backward: i32): void {
    this.candidates[4 * index] = forward;
    this.candidates[4 * index + 1] = backward;
    this.candidates[4 * index + KIND] = source;
  }
}
