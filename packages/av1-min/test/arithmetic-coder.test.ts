import { Heap } from '@x/core/kit';
import { plainBaseMachine } from '@x/presets/machine';
import { Av1SymbolEncoder } from '@x/rangecoder';
import { Random } from '@x/testkit';
import { expect, it } from 'vitest';
import { TOKEN_LITERAL } from '../src/portable/layout';
import { ArithmeticCoder } from '../src/portable/syntax/arithmetic-coder';

it.each([1, 2, 3])('the portable coder writes what that of @x/rangecoder does (seed %i)', (seed) => {
  const random = new Random(seed);
  const exported = new Av1SymbolEncoder();
  const tokens = Int32Array.from({ length: 5000 }, () => {
    if (random.bool(0.2)) {
      const [bits, value] = [random.int(1, 16), random.int(0, 0xffff)];
      exported.literal(value, bits);
      return TOKEN_LITERAL | (bits << 16) | value;
    }
    // A token has the counts in 512ths.
    const [start, later] = [random.bool() ? 0 : random.int(1, 500), random.int(0, 15)];
    const end = later ? random.int(start + 1, 511) : 512;
    exported.interval(start << 6, end << 6, later);
    return (start << 14) | (end << 4) | later;
  });

  const heap = new Heap(1 << 16, false);
  const places = { tokens: heap.put(tokens), bytes: heap.alloc(1 << 14) };
  const portable = new ArithmeticCoder(plainBaseMachine(heap), places);
  const piece = (length) => BigInt(`0x${Buffer.from(heap.u8.buffer, places.bytes, length).toString('hex')}`);
  const body = piece(portable.code(tokens.length, 0, 0));
  const endLength = portable.finish();
  // A piece's first byte is a carry into the piece before.
  const whole = (body << BigInt(8 * (endLength - 1))) + piece(endLength);
  expect(whole).toBe(BigInt(`0x${Buffer.from(exported.finish()).toString('hex')}`));
});
