import { COLOR, COUNT_WORD, DX_WORD, DY_WORD, FLAT, LUMA_INDICES_END, NARROW, RECORD_BYTES, SKIP } from '../record';
import { SPREAD, TYPE, U_INDICES_END, V_INDICES_END, WIDE } from '../record';
import { DELTA_MASKS, END, FLAG_ON, FLAT_RUN, NARROW_QUANTISERS, NO_MASKS, OPAQUE_RUN } from '../../syntax/names';
import { SET_COLOR, SKIP_RUN, TRANSLATED_RUN, TRANSPARENT_RUN, WIDE_QUANTISERS } from '../../syntax/names';
import { D, DU, DV, DY, U, V, Y } from '../../syntax/names';
import { BlockType } from '../block-type';
import { contextOf, copyValues, fold } from '../numbers';
import { Plane } from '../plane';
import { ABS, CMD_CNT, CodeWriter, DELTA, PARM_VAR, PARM_XY, QF } from './code-writer';

/** A standing mask without U and V, and a mask for one update that has them. */
const WITHOUT_CHROMA = 0xf3;
const WITH_CHROMA = 0xfe;
/** Fewer flat blocks in a row are cheaper one by one. */
const SHORTEST_FLAT_RUN = 4;
/** It bounds what one command writes between two checks of the room. */
const LONGEST_CODED_RUN = 1024;

/** Turns records into commands: it finds the runs, and decides on masks. */
export class StreamWriter {
  private readonly plane: Plane;
  private readonly codes: CodeWriter;
  /** The colour variables as they stand. */
  private readonly values: Int32Array = new Int32Array(7);
  /** The address after the last record. */
  private end: i32 = 0;
  private isWide: boolean = false;
  private hasWideSteps: boolean = false;
  private standingMask: i32 = NO_MASKS;

  constructor(plane: Plane) {
    this.plane = plane;
    this.codes = new CodeWriter(plane.machine, plane.scratch);
  }

  /**
   * Writes the records from `start` to `stop` as one stream of raw bits at `out`, and returns their number; or -1 once it
   * is past `room` bytes. If `shadow` is not 0, the zeros that far after each bit of a grid become ones.
   */
  write(start: i32, stop: i32, out: i32, room: i32, shadow: i32): i32 {
    this.end = stop;
    this.isWide = this.hasWideSteps = false;
    this.standingMask = NO_MASKS;
    copyValues(this.plane.initialValues, this.values);
    this.codes.start(out, shadow, this.plane.isMini);
    this.putOpening(start);
    for (let at = start; at < this.end; at = this.byteAt(at) >= SKIP ? this.putSkips(at) : this.putCoded(at))
      if (this.codes.output - out > room) return -1;
    this.codes.putCommand(END);
    return 8 * (this.codes.output - out) + this.codes.heldCount;
  }

  /** @inline */
  private putStep(x: i32): void {
    this.codes.putSigned(QF + contextOf(x), this.plane.steps[x] - 1);
  }

  /** Sets the steps and the colours, and turns masks on if chroma changes seldom enough. */
  private putOpening(start: i32): void {
    let updates = 0;
    let chromaUpdates = 0;
    for (let at = start, last = -1; at < this.end; at += RECORD_BYTES) {
      if (this.byteAt(at) >= SKIP) continue;
      const color = this.byteAt(at + COLOR) | ((this.intAt(at + 4) & 0x3fffff) << 8);
      updates += color !== last ? 1 : 0;
      chromaUpdates += ((color ^ last) & 0xffff00) !== 0 ? 1 : 0;
      last = color;
    }
    if (updates === 0) return;
    this.codes.putCommand(NARROW_QUANTISERS);
    this.putStep(Y);
    if (!this.plane.isAlpha) this.putStep(U);
    this.putStep(D);
    if (this.plane.isAlpha || this.plane.isMini) return;
    this.codes.putCommand(SET_COLOR);
    for (let x = Y; x <= D; x++) this.codes.putRice(ABS + contextOf(x), 0);
    // A mask saves a bit where chroma stays, and costs about three where it moves.
    if (updates - chromaUpdates < 3 * chromaUpdates + 40) return;
    this.codes.putCommand(FLAG_ON);
    this.codes.putSigned(PARM_VAR, DELTA_MASKS);
    this.standingMask = 255;
  }

  private putWideSteps(): void {
    this.hasWideSteps = true;
    this.codes.putCommand(WIDE_QUANTISERS);
    this.codes.putRice(QF, 0);
    this.codes.putRice(QF + 1, 0);
    this.putStep(DY);
    this.putStep(DU);
  }

  /** A Rice code grows with its value and has no escape, so a long run is cheaper in pieces that raise `k`. @inline */
  private longestRun(): i32 {
    return 24 << this.codes.parameters[CMD_CNT];
  }

  private putSkips(at: i32): i32 {
    const dx = this.intAt(at + 4 * DX_WORD);
    const dy = this.intAt(at + 4 * DY_WORD);
    let count = 0;
    for (; at < this.end && this.byteAt(at) >= SKIP; at += RECORD_BYTES) {
      if (this.intAt(at + 4 * DX_WORD) !== dx || this.intAt(at + 4 * DY_WORD) !== dy) break;
      count += this.intAt(at + 4 * COUNT_WORD);
    }
    while (count > 0) {
      const piece = Math.min(count, this.longestRun());
      this.codes.putCommand(dx | dy ? TRANSLATED_RUN : SKIP_RUN);
      this.codes.putRice(CMD_CNT, piece);
      if (dx | dy) this.codes.putSigned(PARM_XY, dx);
      if (dx | dy) this.codes.putSigned(PARM_XY, dy);
      count -= piece;
    }
    return at;
  }

  /** Variable `x` as a record has it. @inline */
  private valueAt(at: i32, x: i32): i32 {
    return x < DY ? this.byteAt(at + COLOR + x) : (this.byteAt(at + SPREAD + x - DY) << 24) >> 23;
  }

  /** Not 0 if a record needs variable `x` changed. @inline */
  private differenceAt(at: i32, x: i32): i32 {
    return this.valueAt(at, x) ^ this.values[x];
  }

  /** Whether the record `distance` places after this one is of its type and has its colours. @inline */
  private alike(at: i32, distance: i32): boolean {
    const other = at + distance * RECORD_BYTES;
    return (
      other < this.end &&
      !(
        (this.intAt(at) ^ this.intAt(other)) |
        (this.intAt(at + 4) ^ this.intAt(other + 4)) |
        (this.byteAt(at + 8) ^ this.byteAt(other + 8))
      )
    );
  }

  /** Writes the steps that take variable `x` to a value. */
  private putDelta(x: i32, value: i32): void {
    const steps = this.plane.machine.nearest((value - this.values[x]) * this.plane.inverseSteps[x]);
    this.codes.putRiceInline(DELTA + contextOf(x), fold(steps));
    this.values[x] = value;
  }

  private putUpdate(at: i32): void {
    const masked = this.standingMask !== NO_MASKS && !(this.differenceAt(at, U) | this.differenceAt(at, V));
    if (this.standingMask !== NO_MASKS)
      this.standingMask = this.codes.putMask(masked ? WITHOUT_CHROMA : WITH_CHROMA, this.standingMask);
    const method = this.byteAt(at);
    this.putDelta(Y, this.byteAt(at + COLOR));
    if (!masked && !this.plane.isAlpha) {
      this.putDelta(U, this.byteAt(at + COLOR + U));
      this.putDelta(V, this.byteAt(at + COLOR + V));
    }
    if (method === NARROW) this.putDelta(D, this.byteAt(at + SPREAD));
    else if (method !== FLAT) for (let x = DY; x <= DV; x++) this.putDelta(x, this.valueAt(at, x));
    if (method !== FLAT) this.isWide = method !== NARROW;
  }

  /** Writes `count` blocks of one type, with or without their updates. */
  private putBlocks(at: i32, count: i32, type: BlockType, updates: boolean): i32 {
    const chromaBits = type.chromaBits;
    const lumaBits = type.indexBits - 2 * chromaBits;
    for (; count > 0; count--, at += RECORD_BYTES) {
      if (updates) this.putUpdate(at);
      if (lumaBits) this.codes.putGrid(at + LUMA_INDICES_END, lumaBits);
      if (chromaBits) this.codes.putGrid(at + U_INDICES_END, chromaBits);
      if (chromaBits) this.codes.putGrid(at + V_INDICES_END, chromaBits);
    }
    return at;
  }

  /** The command of a run that gives this record without an update, if there is one worth using; otherwise -1. */
  private repeatCommand(at: i32, type: BlockType): i32 {
    if (this.plane.isAlpha && this.byteAt(at) === FLAT && this.byteAt(at + COLOR) % 255 === 0)
      return this.byteAt(at + COLOR) ? OPAQUE_RUN : TRANSPARENT_RUN;
    let differences = this.differenceAt(at, Y) | this.differenceAt(at, U) | this.differenceAt(at, V);
    if (this.byteAt(at) === NARROW) differences |= this.differenceAt(at, D);
    else if (this.byteAt(at) !== FLAT)
      differences |= this.differenceAt(at, DY) | this.differenceAt(at, DU) | this.differenceAt(at, DV);
    const command = type.runCommand;
    if (differences || command < 0 || (type.isBySubMode && this.isWide !== (this.byteAt(at) === WIDE))) return -1;
    // For a lone block, weigh the commands' places in the table: an update takes a bit a variable, and a count two.
    const updates = type.updateCount;
    return this.alike(at, 1) || this.codes.positionOf(command) < this.codes.positionOf(type.command) + updates - 2
      ? command
      : -1;
  }

  /** The flat blocks in a row from here, up to where a colour starts to repeat. */
  private flatRun(at: i32): i32 {
    const most = Math.min(this.longestRun(), LONGEST_CODED_RUN);
    let count = 1;
    for (; count < most && at + RECORD_BYTES < this.end; count++, at += RECORD_BYTES) {
      if (this.byteAt(at + RECORD_BYTES) !== FLAT || (this.alike(at, 1) && this.alike(at, 2) && this.alike(at, 3)))
        break;
    }
    return count;
  }

  private putCoded(at: i32): i32 {
    const type = this.plane.types[this.byteAt(at + TYPE)];
    const repeat = this.repeatCommand(at, type);
    let count = 1;
    if (repeat >= 0) while (count < LONGEST_CODED_RUN && count < this.longestRun() && this.alike(at, count)) count++;
    else if (this.byteAt(at) === FLAT && !this.plane.isAlpha) count = this.flatRun(at);
    if (repeat >= 0 || count >= SHORTEST_FLAT_RUN) {
      this.codes.putCommand(repeat >= 0 ? repeat : FLAT_RUN);
      this.codes.putRice(CMD_CNT, count);
      return this.putBlocks(at, count, type, repeat < 0);
    }
    if (this.byteAt(at) > NARROW && !this.hasWideSteps) this.putWideSteps();
    this.codes.putCommand(type.command);
    return this.putBlocks(at, 1, type, true);
  }

  /** @inline */
  private byteAt(at: i32): i32 {
    return this.plane.machine.u8[at];
  }

  /** @inline */
  private intAt(at: i32): i32 {
    return this.plane.machine.i32[at >> 2];
  }
}
