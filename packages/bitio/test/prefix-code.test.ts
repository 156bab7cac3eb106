import { Random } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import { buildPrefixTable, lookUpPrefix, prefixCodes } from '../src/prefix-code';

/** The lengths of a random complete code, with some unused symbols. */
function randomLengths(random: Random) {
  const lengths = [1, 1];
  for (let splits = random.int(0, 900); splits > 0; splits--) {
    const at = random.bool(0.3) ? lengths.length - 1 : random.int(0, lengths.length - 1);
    if (lengths[at] < 16) lengths.push(++lengths[at]);
  }
  for (let unused = 0; unused < 5; unused++) lengths.splice(random.int(0, lengths.length), 0, 0);
  return lengths;
}

describe('prefix codes', () => {
  it('are numbered as in the example of RFC 1951', () => {
    expect([...prefixCodes([3, 3, 3, 3, 3, 2, 4, 4])]).toEqual([2, 3, 4, 5, 6, 0, 14, 15]);
  });

  it('decode to their values whatever bits follow, from a table of bounded size', () => {
    const random = new Random(1);
    for (let run = 0; run < 50; run++) {
      const lengths = randomLengths(random);
      const table = buildPrefixTable(lengths, (symbol) => 3 * symbol);
      const shifted = Int32Array.of(7, 7, ...table);
      const entries = [...prefixCodes(lengths)].map((code, symbol) => {
        const length = lengths[symbol];
        return length && lookUpPrefix(shifted, (code << (32 - length)) | (random.int(0, 2 ** 32 - 1) >>> length), 2);
      });
      expect(entries).toEqual(lengths.map((length, symbol) => length && ((3 * symbol) << 8) | length));
      expect(table.length).toBeLessThanOrEqual(768 + lengths.length);
    }
  });

  it('give 0 for bits that an incomplete code leaves out', () => {
    const table = buildPrefixTable([1, 12]);
    expect([0x80000000, 0x80100000, -1].map((bits) => lookUpPrefix(table, bits))).toEqual([(1 << 8) | 12, 0, 0]);
  });

  it.each([[[1, 1, 1]], [[17]], [[-1]], [[1.5]]])('refuse the lengths %j', (lengths) => {
    expect(() => prefixCodes(lengths)).toThrow(expect.objectContaining({ code: 'invalid-data' }));
  });
});
