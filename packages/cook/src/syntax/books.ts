import { buildPrefixTable } from '@x/bitio';
import { MAGNITUDES, PAN_BOOKS, SCALE_BOOKS, TUPLE_BOOKS, TUPLE_SIZES } from './tables';

/** The decoding tables of all codebooks. */
export interface Books {
  pans: Int32Array[];
  scales: Int32Array[];
  /** A tuple's value has four bits for each level, the first lowest. */
  tuples: Int32Array[];
}

let built: Books | undefined;

function table(letters: string, valueOf?: (symbol: number) => number): Int32Array {
  return buildPrefixTable(
    Array.from(letters, (letter) => letter.charCodeAt(0) - 97),
    valueOf,
  );
}

function packLevels(symbol: number, size: number, base: number): number {
  let packed = 0;
  for (let i = 0; i < size; i++, symbol = Math.floor(symbol / base)) packed = (packed << 4) | (symbol % base);
  return packed;
}

export function books(): Books {
  return (built ??= {
    pans: PAN_BOOKS.map((book) => table(book)),
    scales: SCALE_BOOKS.map((book) => table(book)),
    tuples: TUPLE_BOOKS.map((book, i) =>
      table(book, (symbol) => packLevels(symbol, TUPLE_SIZES[i], MAGNITUDES[i].length)),
    ),
  });
}
