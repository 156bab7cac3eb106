// The encoder's inner loops: src/portable, compiled over the SIMD kernels.
import { EncoderCore } from '../src/portable/encoder-core';
import { EncoderMachine } from './encoder-machine';
import { useArena } from '@x/presets/kernels/runtime';

// For the test that holds them equal to their twins.
export { energy, findLarge, transform } from './forward-transform';

let core = changetype<EncoderCore>(0);

export function open(arena: usize, arenaBytes: usize, directory: i32, width: i32, height: i32): void {
  useArena(arena, arenaBytes);
  core = new EncoderCore(new EncoderMachine(), directory, width, height);
}

export function buildTable(to: i32, lengths: i32, count: i32): void {
  core.buildTable(to, lengths, count);
}

export function encodeRow(row: i32, lead: i32): void {
  core.encodeRow(row, lead);
}
