import { Context } from '../context';
import { Area, BLOCK_BYTES, Field, LUMA_BLOCKS, Macroblock, Mode, Side, Type } from '../layout';
import { InterPredictor } from './inter-predictor';

/** What stands in for the flat mode where neighbours are missing. @inline */
function flatMode(sides: i32): Mode {
  if (sides & Side.Above) return sides & Side.Left ? Mode.Flat : Mode.FlatFromAbove;
  return sides & Side.Left ? Mode.FlatFromLeft : Mode.Grey;
}

/** The mode that an intra16 macroblock can use, given its neighbours (format.md, 7.2). */
function usableMode(mode: Mode, sides: i32): Mode {
  const flat = flatMode(sides);
  if (mode === Mode.Flat || flat === Mode.Grey) return flat;
  return flat === Mode.Flat ? mode : flat === Mode.FlatFromLeft ? Mode.Horizontal : Mode.Vertical;
}

/** The neighbours of block (i, j) in a plane of `last` + 1 blocks each way, from those of its macroblock (7.1). @inline */
function blockSides(sides: i32, i: i32, j: i32, last: i32): i32 {
  let own = (i ? Side.Left : sides & Side.Left) | (j ? Side.Above : sides & Side.Above);
  if (i < last) own |= Side.AboveRight;
  else if (j === 0) own |= sides & Side.AboveRight;
  return i === 0 && j < last ? own | Side.BelowLeft : own;
}

/** Predicts the macroblocks of a row, and adds their residuals. */
export class Reconstructor {
  private readonly context: Context;
  private readonly inter: InterPredictor;

  constructor(context: Context) {
    this.context = context;
    this.inter = new InterPredictor(context);
  }

  makeRow(row: i32): void {
    const context = this.context;
    const machine = context.machine;
    const words = machine.i32;
    const stride = context.geometry.stride;
    let record = context.recordsOf(row);
    let luma = context.frame[Field.Picture] + 16 * row * stride;
    let chroma = context.frame[Field.Picture] + context.geometry.chromaOffset + 8 * row * stride;
    this.inter.startRow(row);
    for (let column = 0; column < context.geometry.columns; column++, luma += 16, chroma += 8) {
      const type = words[record + Macroblock.Type];
      if (type === Type.Intra4) {
        const pattern = words[record + Macroblock.Pattern];
        let blocks = this.makeIntra4Plane(record, luma, 3, pattern, words[record + Macroblock.Blocks]);
        blocks = this.makeIntra4Plane(record, chroma, 1, pattern >> 16, blocks);
        this.makeIntra4Plane(record, chroma + (stride >> 1), 1, pattern >> 20, blocks);
      } else {
        if (type === Type.Intra16) this.predictIntra16(record, luma, chroma);
        else this.inter.predict(record, column, luma, chroma);
        const hasDcBlock = type === Type.Intra16 || type === Type.WholeDc;
        if (hasDcBlock || words[record + Macroblock.Pattern]) this.addResidual(record, luma, chroma, hasDcBlock);
      }
      record += Macroblock.Words;
    }
  }

  private addResidual(record: i32, luma: i32, chroma: i32, hasDcBlock: boolean): void {
    const machine = this.context.machine;
    const stride = this.context.geometry.stride;
    const pattern = machine.i32[record + Macroblock.Pattern];
    let blocks = machine.i32[record + Macroblock.Blocks];
    if (hasDcBlock) {
      machine.spreadDcBlock(luma, stride, blocks, pattern & LUMA_BLOCKS);
      blocks += BLOCK_BYTES;
    }
    if (pattern) machine.addBlocks(luma, chroma, stride, blocks, pattern);
  }

  private predictIntra16(record: i32, luma: i32, chroma: i32): void {
    const machine = this.context.machine;
    const stride = this.context.geometry.stride;
    const sides = machine.i32[record + Macroblock.Sides];
    const mode = machine.i32[record + Macroblock.Modes];
    const chromaMode = usableMode(mode === Mode.Plane ? Mode.Flat : mode, sides);
    machine.predictSquare(luma, stride, 16, usableMode(mode, sides));
    machine.predictSquare(chroma, stride, 8, chromaMode);
    machine.predictSquare(chroma + (stride >> 1), stride, 8, chromaMode);
  }

  /** Makes a plane of `last` + 1 blocks each way, and returns the address of the coefficients that follow its own. */
  private makeIntra4Plane(record: i32, plane: i32, last: i32, pattern: i32, blocks: i32): i32 {
    const machine = this.context.machine;
    const stride = this.context.geometry.stride;
    const taps = this.context.areas[Area.IntraTaps];
    const macroblockSides = machine.i32[record + Macroblock.Sides];
    const modes = 4 * (record + Macroblock.Modes);
    // Chroma takes the modes of every other luma block.
    const spacing = last === 3 ? 1 : 2;
    for (let j = 0; j <= last; j++) {
      for (let i = 0; i <= last; i++, pattern >>= 1) {
        const at = plane + 4 * (j * stride + i);
        const sides = blockSides(macroblockSides, i, j, last);
        const sent = machine.u8[modes + spacing * (4 * j + i)];
        const flat = flatMode(sides);
        machine.predictBlock(at, stride, sent === Mode.Flat || flat === Mode.Grey ? flat : sent, sides, taps);
        if (!(pattern & 1)) continue;
        machine.addBlocks(at, 0, stride, blocks, 1);
        blocks += BLOCK_BYTES;
      }
    }
    return blocks;
  }
}
