// WebAssembly has no prefetch instruction. The contract is in src/plain/prediction.ts.

const CACHE_LINE = 64;

export function preload(at: usize, bytes: usize): void {
  // A load may trap, so no compiler drops it.
  for (const end = at + bytes; at < end; at += CACHE_LINE) load<u8>(at);
}
