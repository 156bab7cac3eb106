// The range decoder, on registers that a `PacketReader` lends. The twin is `SnowRangeDecoder`.

let range: u32 = 0;
let offset: u32 = 0;
let position: usize = 0;
let end: usize = 0;
let transitions: usize = 0;

/** Takes over the registers at `coder`. */
export function borrowCoder(coder: usize): void {
  range = load<u32>(coder);
  offset = load<u32>(coder, 4);
  position = load<u32>(coder, 8);
  end = load<u32>(coder, 12);
  transitions = coder + 16;
}

/** Hands the registers back. */
export function returnCoder(coder: usize): void {
  store<u32>(coder, range);
  store<u32>(coder, offset, 4);
  store<u32>(coder, position, 8);
}

/** Reads a bit with the state at `at`, without branching on it. @inline */
export function readBit(at: usize): u32 {
  const state = <u32>load<u8>(at);
  const one = (range * state) >> 8;
  const zero = range - one;
  const bit = <u32>(offset >= zero);
  range = select<u32>(one, zero, bit);
  offset -= zero & (0 - bit);
  store<u8>(at, load<u8>(transitions + 2 * state + bit));
  if (range < 256) refill();
  return bit;
}

/** `readBit` for a bit that the caller branches on anyway. A zero, the usual answer, then takes few steps. @inline */
export function readFlag(at: usize): bool {
  const state = <u32>load<u8>(at);
  const one = (range * state) >> 8;
  const zero = range - one;
  if (offset < zero) {
    range = zero;
    store<u8>(at, load<u8>(transitions + 2 * state));
    if (zero < 256) refill();
    return false;
  }
  offset -= zero;
  range = one;
  store<u8>(at, load<u8>(transitions + 2 * state, 1));
  if (one < 256) refill();
  return true;
}

/** @inline */
function refill(): void {
  range <<= 8;
  offset = (offset << 8) | (position < end ? <u32>load<u8>(position) : 0);
  position++;
}
