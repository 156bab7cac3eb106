import { Random } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import { adaptAv1Cdf, Av1SymbolDecoder, Av1SymbolEncoder } from '../src';

function randomCdf(random, count) {
  const counts = Array.from({ length: count - 1 }, () => random.pick([1, 32767, random.int(1, 32767)]));
  return Uint16Array.of(...counts.sort((a, b) => a - b), 32768, 0);
}

describe('the AV1 symbol coder', () => {
  it('ends an empty tile with the trailing bit alone', () => {
    expect([...new Av1SymbolEncoder().finish()]).toEqual([0x80]);
  });

  it('adapts at the rates of the specification', () => {
    const cdfs = Uint16Array.of(16384, 32768, 0, 8192, 16384, 24576, 32768, 32);
    adaptAv1Cdf(cdfs, 0, 2, 0);
    adaptAv1Cdf(cdfs, 3, 4, 2);
    expect([...cdfs]).toEqual([17408, 32768, 1, 8128, 16256, 24640, 32768, 32]);
  });

  it('reads back symbols and literals, however skewed', () => {
    for (let seed = 0; seed < 300; seed++) {
      const random = new Random(seed);
      const written = Array.from({ length: 4 }, () => randomCdf(random, random.int(2, 16)));
      const read = written.map((cdf) => cdf.slice());
      const items = Array.from({ length: random.int(0, 600) }, () => {
        const table = random.int(0, 4);
        const bits = random.int(0, 20);
        return { table, bits, value: random.int(0, table < 4 ? written[table].length - 2 : 2 ** bits - 1) };
      });
      const encoder = new Av1SymbolEncoder();
      for (const { table, bits, value } of items) {
        if (table < 4) encoder.symbol(written[table], 0, written[table].length - 1, value);
        else encoder.literal(value, bits);
      }
      const decoder = new Av1SymbolDecoder(encoder.finish());
      const values = items.map(({ table, bits }) =>
        table < 4 ? decoder.symbol(read[table], 0, read[table].length - 1) : decoder.literal(bits),
      );
      expect(values).toEqual(items.map((item) => item.value));
      expect(read).toEqual(written);
    }
  });
});
