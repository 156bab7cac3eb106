// What the build puts in the place of JavaScript's built-ins when it compiles portable code (docs/portable.md).

/** Before each object lies its class, where the compiler looks for it when a method is overridden. */
const HEADER_BYTES = 16;
const CLASS_OFFSET = 8;

let arena: usize = 0;
let arenaEnd: usize = 0;

/** Objects live in a stretch of the heap and are never freed. Using it again ends all that were there. */
export function useArena(address: usize, bytes: usize): void {
  arena = address;
  arenaEnd = address + bytes;
}

function allocate(bytes: usize): usize {
  // Calling itself keeps the optimiser from inlining all of this at every `new`.
  if (bytes & 15) return allocate((bytes + 15) & ~15);
  const address = arena;
  arena += bytes;
  if (arena > arenaEnd) unreachable();
  memory.fill(address, 0, bytes);
  return address;
}

export function allocateObject(bytes: usize, classId: u32): usize {
  const address = allocate(HEADER_BYTES + bytes) + HEADER_BYTES;
  store<u32>(address - CLASS_OFFSET, classId);
  return address;
}

/** The part of `Math` that gives the same result in every engine. */
export class PortableMath {
  /** @inline */
  static min<T>(a: T, b: T): T {
    return a < b ? a : b;
  }

  /** @inline */
  static max<T>(a: T, b: T): T {
    return a > b ? a : b;
  }

  /** @inline */
  static abs<T>(value: T): T {
    return abs<T>(value);
  }

  /** @inline */
  static clz32(value: i32): i32 {
    return clz(value);
  }

  /** @inline */
  static imul(a: i32, b: i32): i32 {
    return a * b;
  }

  /** @inline */
  static sqrt(value: f64): f64 {
    return sqrt(value);
  }

  /** @inline */
  static fround(value: f64): f64 {
    return <f64>(<f32>value);
  }

  /** @inline */
  static trunc(value: f64): i32 {
    return <i32>value;
  }

  /** @inline */
  static floor(value: f64): i32 {
    return <i32>floor(value);
  }

  /** @inline */
  static ceil(value: f64): i32 {
    return <i32>ceil(value);
  }

  /** Halves go up, as in JavaScript. @inline */
  static round(value: f64): i32 {
    const above = ceil(value);
    return <i32>above - <i32>(above - 0.5 > value);
  }
}

// A typed array is only the address of its first element. Its constructor allocates in the arena.

@final
export class I8Array {
  constructor(length: i32) {
    return changetype<I8Array>(allocate(length));
  }

  @inline @operator('[]') get(index: i32): i32 {
    return load<i8>(changetype<usize>(this) + index);
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i8>(changetype<usize>(this) + index, value);
  }
}

@final
export class U8Array {
  constructor(length: i32) {
    return changetype<U8Array>(allocate(length));
  }

  @inline @operator('[]') get(index: i32): i32 {
    return load<u8>(changetype<usize>(this) + index);
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<u8>(changetype<usize>(this) + index, value);
  }
}

@final
export class I16Array {
  constructor(length: i32) {
    return changetype<I16Array>(allocate(length << 1));
  }

  @inline @operator('[]') get(index: i32): i32 {
    return load<i16>(changetype<usize>(this) + (index << 1));
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i16>(changetype<usize>(this) + (index << 1), value);
  }
}

@final
export class U16Array {
  constructor(length: i32) {
    return changetype<U16Array>(allocate(length << 1));
  }

  @inline @operator('[]') get(index: i32): i32 {
    return load<u16>(changetype<usize>(this) + (index << 1));
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<u16>(changetype<usize>(this) + (index << 1), value);
  }
}

@final
export class I32Array {
  constructor(length: i32) {
    return changetype<I32Array>(allocate(length << 2));
  }

  @inline @operator('[]') get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2));
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2), value);
  }
}

@final
export class F32Array {
  constructor(length: i32) {
    return changetype<F32Array>(allocate(length << 2));
  }

  @inline @operator('[]') get(index: i32): f64 {
    return <f64>load<f32>(changetype<usize>(this) + (index << 2));
  }

  @inline @operator('[]=') set(index: i32, value: f64): void {
    store<f32>(changetype<usize>(this) + (index << 2), <f32>value);
  }
}

@final
export class F64Array {
  constructor(length: i32) {
    return changetype<F64Array>(allocate(length << 3));
  }

  @inline @operator('[]') get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }

  @inline @operator('[]=') set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (index << 3), value);
  }
}

/** What an `Array` of objects becomes. */
@global
@final
export class ObjectArray<T> {
  constructor(length: i32) {
    return changetype<ObjectArray<T>>(allocate(length << 2));
  }

  @inline @operator('[]') get(index: i32): T {
    return load<T>(changetype<usize>(this) + (index << 2));
  }

  @inline @operator('[]=') set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + (index << 2), value);
  }
}
