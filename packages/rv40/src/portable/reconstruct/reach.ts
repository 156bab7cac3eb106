import { vectorY } from '@x/presets/portable/realvideo/vector';
import { Context } from '../context';
import { Field, FrameType, Macroblock, Type } from '../layout';
import { scaled } from '../vector';

/** The lines below a block that its taps read, in luma or, doubled, in chroma. */
const TAP_LINES = 4;

/** How many rows of macroblocks of the anchors a row that has been parsed may read. */
export function rowsReached(context: Context, row: i32): i32 {
  const words = context.machine.i32;
  const frame = context.frame;
  const isB = frame[Field.Type] === FrameType.B;
  let record = context.recordsOf(row);
  let stored = context.vectorsOf(isB ? Field.Newest : Field.Picture, row);
  let lowest = 0;
  for (let column = 0; column < context.geometry.columns; column++, record += Macroblock.Words, stored += 4) {
    const type = words[record + Macroblock.Type];
    if (type === Type.Forward || type === Type.Both)
      lowest = Math.max(lowest, vectorY(words[record + Macroblock.Forward]));
    if (type === Type.Backward || type === Type.Both)
      lowest = Math.max(lowest, vectorY(words[record + Macroblock.Backward]));
    if (isB && type !== Type.Skip && type !== Type.Direct) continue;
    for (let quarter = 0; quarter < 4; quarter++) {
      const motion = words[stored + quarter];
      const forward = isB ? scaled(motion, frame[Field.BackwardWeight]) : motion;
      const backward = isB ? scaled(motion, -frame[Field.ForwardWeight]) : 0;
      lowest = Math.max(lowest, Math.max(vectorY(forward), vectorY(backward)));
    }
  }
  const lines = context.isRv30 ? (lowest / 3) | 0 : lowest >> 2;
  return row + 1 + ((lines + TAP_LINES + 15) >> 4);
}
