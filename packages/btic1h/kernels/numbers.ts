// Twin and contracts: src/plain/numbers.ts.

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

/** @inline */
export function setBigEndian(at: usize, value: i32): void {
  store<i32>(at, bswap(value));
}

/** @inline */
export function nearest(value: f64): i32 {
  // Adding 1.5 * 2^52 leaves the nearest integer in the low bits, which is far quicker than a checked conversion.
  return <i32>reinterpret<i64>(value + 6755399441055744.0);
}
