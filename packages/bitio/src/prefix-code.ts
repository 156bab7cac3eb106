import { invalidData } from '@x/core';

const MAX_LENGTH = 16;
const ROOT_BITS = 9;

/**
 * The canonical prefix code (as in DEFLATE) for one length per symbol, 0 to 16, where 0 means that it has no code.
 *
 * Throws `invalid-data` if no prefix code has these lengths.
 */
export function prefixCodes(lengths: ArrayLike<number>): Uint16Array {
  const counts = new Int32Array(MAX_LENGTH + 1);
  for (let symbol = 0; symbol < lengths.length; symbol++) {
    const length = lengths[symbol];
    if ((length & 31) !== length || length > MAX_LENGTH)
      throw invalidData(`${length} is not a code length from 0 to 16`);
    counts[length]++;
  }
  const next = new Int32Array(MAX_LENGTH + 1);
  for (let length = 1, code = 0; length <= MAX_LENGTH; code = (code + counts[length++]) << 1) {
    if (code + counts[length] > 1 << length) throw invalidData(`there are too many codes of length ${length}`);
    next[length] = code;
  }
  const codes = new Uint16Array(lengths.length);
  for (let symbol = 0; symbol < lengths.length; symbol++) if (lengths[symbol]) codes[symbol] = next[lengths[symbol]]++;
  return codes;
}

/**
 * A table for {@link lookUpPrefix} that decodes `prefixCodes(lengths)`, giving `valueOf(symbol)` (below 2^23).
 *
 * Kernels may read it too. The first 512 entries are indexed by the next 9 bits. An entry is `value << 8 | length`,
 * or if negative `~(start << 8 | width)`: the entry is then at `start` plus the following `width` bits.
 * There are at most `768 + lengths.length` entries.
 */
export function buildPrefixTable(lengths: ArrayLike<number>, valueOf = (symbol: number): number => symbol): Int32Array {
  const codes = prefixCodes(lengths);
  const widths = new Uint8Array(1 << ROOT_BITS);
  let firstLong = widths.length;
  for (let symbol = 0; symbol < codes.length; symbol++) {
    const width = lengths[symbol] - ROOT_BITS;
    if (width <= 0) continue;
    const root = codes[symbol] >> width;
    if (width > widths[root]) widths[root] = width;
    if (root < firstLong) firstLong = root;
  }
  const table = new Int32Array(768 + codes.length);
  let size = widths.length;
  for (let root = firstLong; root < widths.length && widths[root]; size += 1 << widths[root++]) {
    table[root] = ~((size << 8) | widths[root]);
  }
  for (let symbol = 0; symbol < codes.length; symbol++) {
    const length = lengths[symbol];
    if (!length) continue;
    const rest = length - ROOT_BITS;
    const root = rest > 0 ? codes[symbol] >> rest : 0;
    const spare = rest > 0 ? widths[root] - rest : -rest;
    const first = rest > 0 ? (~table[root] >> 8) + ((codes[symbol] - (root << rest)) << spare) : codes[symbol] << spare;
    table[first] = (valueOf(symbol) << 8) | length;
    if (spare) table.fill(table[first], first, first + (1 << spare));
  }
  return table.subarray(0, size);
}

/**
 * Decodes the code at the top of the 32-bit `bits`, with the table that begins at index `start` of `tables`.
 *
 * Returns `value << 8 | length`, or 0 where an incomplete code has no symbol.
 */
export function lookUpPrefix(tables: Int32Array, bits: number, start = 0): number {
  const entry = tables[start + (bits >>> (32 - ROOT_BITS))];
  return entry >= 0 ? entry : tables[start + (~entry >> 8) + ((bits << ROOT_BITS) >>> (32 - (~entry & 255)))];
}
