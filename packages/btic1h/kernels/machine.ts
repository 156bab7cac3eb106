// What src/portable runs on when it is compiled into the kernels. src/portable/plain-machine.ts is the twin.
export * from '@x/presets/kernels/portable';
export { loadBlock, loadYuv, measure, packIndices, tryRecord } from './fit';
export { bestMatch, blendAhead, blockError } from './match';

/** @inline */
export function findByte(list: i32, entry: i32): i32 {
  const wanted = i8x16.splat(<i8>entry);
  let at = 0;
  do {
    const matches = i8x16.bitmask(i8x16.eq(v128.load(list + at), wanted));
    if (matches) return at + ctz(matches);
  } while ((at += 16) < 256);
  return 256;
}
