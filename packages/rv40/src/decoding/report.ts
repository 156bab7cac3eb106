import type { BlockReport, MotionVector } from '@x/core';
import { vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import type { Geometry } from '../portable/geometry';
import { FrameType, Macroblock, RECORD_ROWS, Type } from '../portable/layout';
import { scaled } from '../portable/vector';
import type { FrameHeader } from '../syntax/slice-header';

const TYPE_NAMES = 'intra4 intra16 whole quartered stacked abreast wholeDc forward backward direct both skip'.split(
  ' ',
);
const SQUARE_MODES = ['flat', 'vertical', 'horizontal', 'plane'];

/** A row that has been parsed. */
interface ParsedRow {
  words: Int32Array;
  /** The address of `Area.Macroblocks`. */
  records: number;
  geometry: Geometry;
  job: { header: FrameHeader; picture: number; newest: number; weights: [number, number] };
  row: number;
  isRv30: boolean;
}

/** The packed forward and backward vector of a part, where it has them. */
function motionOf(record: Int32Array, stored: number, { header, weights }: ParsedRow['job']): (number | undefined)[] {
  const type: Type = record[Macroblock.Type];
  if (type <= Type.Intra16) return [];
  if (header.type !== FrameType.B) return [stored];
  if (type === Type.Skip || type === Type.Direct) return [scaled(stored, weights[1]), scaled(stored, -weights[0])];
  return [
    type === Type.Backward ? undefined : record[Macroblock.Forward],
    type === Type.Forward ? undefined : record[Macroblock.Backward],
  ];
}

/** Adds a block for each part in a row. Reference 0 is the earlier anchor, and 1 the later. */
export function reportRow(blocks: BlockReport[], { words, records, geometry, job, row, isRv30 }: ParsedRow): void {
  const { columns, vectorOffset } = geometry;
  const isB = job.header.type === FrameType.B;
  const unit = isRv30 ? 3 : 4;
  const inSamples = (packed: number | undefined, reference: number): MotionVector[] =>
    packed === undefined ? [] : [{ x: vectorX(packed) / unit, y: vectorY(packed) / unit, reference }];
  for (let column = 0; column < columns; column++) {
    const record = words.subarray((records >> 2) + ((row % RECORD_ROWS) * columns + column) * Macroblock.Words);
    const stored = words.subarray(
      (((isB ? job.newest : job.picture) + vectorOffset) >> 2) + 4 * (row * columns + column),
    );
    const type: Type = record[Macroblock.Type];
    const isDerived = isB && (type === Type.Skip || type === Type.Direct);
    const isQuartered = type === Type.Quartered || (isDerived && [1, 2, 3].some((i) => stored[i] !== stored[0]));
    const width = isQuartered || type === Type.Abreast ? 8 : 16;
    const height = isQuartered || type === Type.Stacked ? 8 : 16;
    const kind = type <= Type.Intra16 ? 'intra' : type === Type.Skip ? 'skip' : 'inter';
    const mode = type === Type.Intra16 ? `intra16 ${SQUARE_MODES[record[Macroblock.Modes]]}` : TYPE_NAMES[type];
    const bits = (record[Macroblock.Bits] * width * height) / 256;
    for (let top = 0; top < 16; top += height) {
      for (let left = 0; left < 16; left += width) {
        const vectors = motionOf(record, stored[(top >> 2) + (left >> 3)], job).flatMap(inSamples);
        blocks.push({ x: 16 * column + left, y: 16 * row + top, width, height, kind, mode, vectors, bits });
      }
    }
  }
}
