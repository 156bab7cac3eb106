import { Random } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import { SNOW_TRANSITIONS, SnowRangeDecoder, SnowRangeEncoder } from '../src';

const freshStates = () => new Uint8Array(128).fill(128);

describe("Snow's range coder", () => {
  it('reads the start of a key frame that FFmpeg wrote', () => {
    const coder = new SnowRangeDecoder(Uint8Array.of(0xd8, 0x9c, 0x3a, 0x98, 0x4b, 0x15));
    const states = freshStates();
    const fields = [...'kubuuuu'].map((code) =>
      code === 'u' ? coder.unsigned(states, 0) : coder.bit(states, code === 'k' ? 32 : 0),
    );
    // A key frame, version 0, three unused fields, five levels, grey.
    expect(fields).toEqual([1, 0, 0, 0, 0, 5, 1]);
  });

  it('keeps every state within 8..248', () => {
    const next = SNOW_TRANSITIONS.subarray(2 * 8, 2 * 249);
    expect([Math.min(...next), Math.max(...next)]).toEqual([8, 248]);
  });

  it('reads back any mix of codes, and ends one byte past the message', () => {
    for (let seed = 0; seed < 60; seed++) {
      const random = new Random(seed);
      const bias = random.pick([0.01, 0.5, 0.99]);
      const items = Array.from({ length: random.pick([0, 1, 20, 2000]) }, () => ({
        bit: Number(random.bool(bias)),
        unsigned: random.int(0, 2 ** random.int(0, 31) - 1),
        signed: random.int(0, 2 ** random.int(1, 31) - 2) - random.int(0, 1000),
        grade: random.int(-4, 13),
        graded: random.int(0, 2 ** random.int(0, 28)),
      }));
      const encoder = new SnowRangeEncoder();
      let states = freshStates();
      for (const item of items) {
        encoder.bit(states, 0, item.bit);
        encoder.unsigned(states, 32, item.unsigned);
        encoder.signed(states, 64, item.signed);
        encoder.graded(states, 96, item.grade, item.graded);
      }
      const bytes = encoder.finish();
      const decoder = new SnowRangeDecoder(bytes);
      states = freshStates();
      const read = items.map(({ grade }) => ({
        bit: decoder.bit(states, 0),
        unsigned: decoder.unsigned(states, 32),
        signed: decoder.signed(states, 64),
        grade,
        graded: decoder.graded(states, 96, grade),
      }));
      expect(read).toEqual(items);
      expect(decoder.position).toBe(bytes.length + 1);
    }
  });

  it('refuses an impossible start and an endless integer', () => {
    expect(() => new SnowRangeDecoder(Uint8Array.of(0xff, 0))).toThrow(/cannot start/);
    const encoder = new SnowRangeEncoder();
    const states = freshStates();
    encoder.bit(states, 0, 0);
    for (let i = 0; i < 40; i++) encoder.bit(states, 1 + Math.min(i, 9), 1);
    expect(() => new SnowRangeDecoder(encoder.finish()).unsigned(freshStates(), 0)).toThrow(/more than 31 bits/);
  });
});
