// Headers go through the coders of @x/rangecoder, and the rest of a packet through their portable likes.
import { Heap } from '@x/core/kit';
import { plainBaseMachine } from '@x/presets/machine';
import { SNOW_TRANSITIONS, SnowRangeDecoder, SnowRangeEncoder } from '@x/rangecoder';
import { Random } from '@x/testkit';
import { expect, it } from 'vitest';
import { RangeDecoder } from '../src/portable/syntax/range-decoder';
import { RangeEncoder } from '../src/portable/syntax/range-encoder';

const ROOM = 1 << 16;
const freshStates = () => new Uint8Array(128).fill(128);

/** Each is a method, its context, the arguments before the value, and the value. */
function randomCodes(random) {
  const magnitude = () => random.int(0, 2 ** random.int(0, 27) - 1);
  const kinds = [
    () => ['bit', random.int(0, 3), [], Number(random.bool(0.9))],
    () => ['unsigned', 32, [], magnitude()],
    () => ['signed', 64, [], (random.pick([-1, 1]) * magnitude()) | 0],
    () => ['graded', 96, [random.int(-4, 8)], magnitude()],
  ];
  return Array.from({ length: 3000 }, () => random.pick(kinds)());
}

function open(Coder, heap, registers) {
  const coder = new Coder(plainBaseMachine(heap), heap.put(Int32Array.from(registers)), heap.put(SNOW_TRANSITIONS));
  coder.resume();
  return [coder, heap.put(freshStates())];
}

it.each([1, 2, 3])('the portable range coders write and read what the exported ones do (seed %i)', (seed) => {
  const codes = randomCodes(new Random(seed));
  const [encoder, states] = [new SnowRangeEncoder(), freshStates()];
  for (const [method, at, args, value] of codes) encoder[method](states, at, ...args, value);
  const bytes = encoder.finish();

  const heap = new Heap(2 * ROOM, false);
  const out = heap.alloc(ROOM);
  const [writer, written] = open(RangeEncoder, heap, [0xff00, 0, out, out + ROOM]);
  for (const [method, at, args, value] of codes) writer[method](written + at, ...args, value);
  writer.finish();
  expect(Buffer.from(heap.u8.subarray(out, writer.position)).equals(bytes)).toBe(true);

  const { range, offset, position } = new SnowRangeDecoder(bytes);
  const [reader, read] = open(RangeDecoder, heap, [range, offset, out + position, out + bytes.length]);
  const values = codes.map(([method, at, args]) =>
    method in reader ? reader[method](read + at, ...args) : reader.integer(read + at, method === 'signed'),
  );
  expect(values.map((value) => value | 0)).toEqual(codes.map((code) => code[3]));
  expect(heap.u8.slice(read, read + 128)).toEqual(states);
});
