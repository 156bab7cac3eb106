// The methods of the core that was opened last, as functions that a module can export.
import { useArena } from '@x/presets/kernels/runtime';
import { FrameCore, keyFrameCore } from '../src/portable/core';
import { Machine } from './machine';

let core = changetype<FrameCore>(0);

export function useCore(next: FrameCore): void {
  core = next;
}

export function tablesEnd(): usize {
  return __data_end;
}

export function openKeyFrame(arena: usize, arenaBytes: usize, record: i32): void {
  useArena(arena, arenaBytes);
  core = keyFrameCore(new Machine(), record);
}

export function startTile(top: i32, left: i32, bottom: i32, right: i32): void {
  core.startTile(top, left, bottom, right);
}

export function codeSuperblock(row: i32, column: i32, qIndex: i32, lambda: f64): void {
  core.codeSuperblock(row, column, qIndex, lambda);
}

export function recordUseWiener(used: bool): void {
  core.recordUseWiener(used);
}

export function recordLiteral(value: i32, bits: i32): void {
  core.recordLiteral(value, bits);
}

export function takeTokens(): i32 {
  return core.takeTokens();
}

export function codeTokens(count: i32, cdefIndex: i32, cdefBits: i32): i32 {
  return core.codeTokens(count, cdefIndex, cdefBits);
}

export function finishTile(): i32 {
  return core.finishTile();
}

export function listCdefBlocks(top: i32, left: i32, color: i32, address: i32): i32 {
  return core.listCdefBlocks(top, left, color, address);
}
