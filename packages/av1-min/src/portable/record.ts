// A record takes a frame's parameters into a core. It is a class whose fields initialise themselves with the functions
// below, from numbers that `Workspace.putRecord` has laid out in the same order.

let numbers: Float64Array | null = null;
let position = 0;

/** Says where the records that are constructed next get their fields. With `null`, those are zero. */
export function readFrom(source: Float64Array | null): void {
  numbers = source;
  position = 0;
}

export function readReal(): f64 {
  const source = numbers;
  return source ? source[position++] : 0;
}

export function readInteger(): i32 {
  return Math.trunc(readReal());
}

export function readFlag(): boolean {
  return readReal() !== 0;
}

export function readIntegers(length: i32): Int32Array {
  const list = new Int32Array(length);
  for (let i = 0; i < length; i++) list[i] = readInteger();
  return list;
}

export function readReals(length: i32): Float64Array {
  const list = new Float64Array(length);
  for (let i = 0; i < length; i++) list[i] = readReal();
  return list;
}
