import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { BitReader } from '../portable/bit-reader';
import { compile } from '../src/compiler';
import { plainBaseMachine } from '../src/machine';
import * as plain from './portable/sample';

const folder = mkdtempSync(join(tmpdir(), 'portable-'));
const home = process.cwd();
let compiled;

beforeAll(async () => {
  cpSync(import.meta.dirname, folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules/@x'), { recursive: true });
  symlinkSync(join(import.meta.dirname, '..'), join(folder, 'node_modules/@x/presets'), 'junction');
  process.chdir(folder);
  const module = new WebAssembly.Module((await compile('entry.ts')).binary);
  compiled = new WebAssembly.Instance(module, { env: { memory: new WebAssembly.Memory({ initial: 1 }) } }).exports;
  compiled.useArena(4096, 4096);
});

afterAll(() => {
  process.chdir(home);
  rmSync(folder, { recursive: true });
});

it.each([
  ['halvedAndDoubled', [7, -7, 8]],
  ['third', [7, -7, 9]],
  ['overridden', [true, false]],
  ['rounded', [2.5, -2.5, 0.49999999999999994, -1.75, 3]],
  ['sugared', [0, 1]],
  ['narrowed', [200, -3]],
])('%s is the same in both compilers', (name, inputs) => {
  expect(inputs.map((input) => compiled[name](input))).toEqual(inputs.map((input) => plain[name](input)));
});

it('refuses to take a quotient for an integer', async () => {
  writeFileSync('portable/half.ts', 'export function half(n: i32): i32 { return n / 2; }');
  await expect(compile('portable/half.ts')).rejects.toThrow(/'f64' to 'i32'/);
});

it('traps when the arena is used up', () => {
  compiled.useArena(8192, 8);
  expect(() => compiled.overridden(true)).toThrow(WebAssembly.RuntimeError);
});

it('reads interleaved codes of every length, and notes one that is too long', () => {
  const values = [0, 1, 2, 3, 6, 7, 126, 253, 254, 255, 256, 4000, 65534, 65535];
  const bits = values.map((value) => (value + 1).toString(2).slice(1).replace(/./g, '0$&') + '1').join('');
  const bytes = bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
  const u8 = new Uint8Array(128);
  u8.set(bytes.toReversed(), 16);
  const reader = new BitReader(plainBaseMachine({ u8 }));
  reader.start(16, bytes.length);
  expect(values.slice(0, -1).map(() => reader.readUnsigned())).toEqual(values.slice(0, -1));
  expect(reader.isCodeTooLong).toBe(false);
  reader.readUnsigned();
  expect(reader.isCodeTooLong).toBe(true);
});
