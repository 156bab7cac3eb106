import type { BlockReport } from '@x/core';
import { columnsOf, indexBits, rowsOf } from '../syntax/grids';
import * as R from '../portable/record';
import type { RecordList } from './record-list';
import type { RecordListener } from '../syntax/stream-reader';

const METHOD_NAMES = ['flat', 'narrow', 'wide', 'planar', 'skip', 'translated skip', 'quadrants or samples'];

/** A listener that describes each record in `blocks`. A run of skips is one block in each row that it crosses. */
export function blockReporter({ bytes, words }: RecordList, columns: number, blocks: BlockReport[]): RecordListener {
  let next = 0;
  return (at, bits) => {
    const method = bytes[at];
    const kind = method === R.SKIP ? 'skip' : method === R.TRANSLATE ? 'inter' : 'intra';
    const grid = bytes[at + R.GRID];
    const mode = METHOD_NAMES[method] + (grid ? ` ${columnsOf(grid)}x${rowsOf(grid)}x${indexBits(grid)}` : '');
    const count = kind === 'intra' ? 1 : words[(at >> 2) + R.COUNT_WORD];
    const [x, y] = [R.DX_WORD, R.DY_WORD].map((word) => 4 * words[(at >> 2) + word]);
    const vectors = kind === 'inter' ? [{ x, y, reference: 0 }] : [];
    for (const end = next + count; next < end;) {
      const length = Math.min(end - next, columns - (next % columns));
      const place = { x: 4 * (next % columns), y: 4 * Math.floor(next / columns), width: 4 * length, height: 4 };
      blocks.push({ ...place, kind, mode, vectors, bits: (bits * length) / count });
      next += length;
    }
  };
}
