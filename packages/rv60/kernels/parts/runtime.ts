// What asconfig.json puts in the place of JavaScript's built-ins when src/portable is compiled.

let arena: usize = 0;

/** Objects live in a zeroed stretch of the heap and are never freed. All are made when a core is opened. */
export function useArena(address: usize): void {
  arena = address;
}

export function allocateObject(size: usize, _classId: u32): usize {
  const address = arena;
  arena += (size + 15) & ~15;
  return address;
}

export class IntegerMath {
  /** @inline */
  static min<T>(a: T, b: T): T {
    return a < b ? a : b;
  }

  /** @inline */
  static max<T>(a: T, b: T): T {
    return a > b ? a : b;
  }

  /** @inline */
  static abs(value: i32): i32 {
    return abs(value);
  }

  /** @inline */
  static clz32(value: i32): i32 {
    return clz(value);
  }
}

/** An `Int32Array` that is only the address of its first element. */
@final
export class Words {
  constructor(length: i32) {
    return changetype<Words>(allocateObject(4 * length, 0));
  }

  @inline @operator('[]') get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2));
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2), value);
  }
}

@final
export class Shorts {
  @inline @operator('[]') get(index: i32): i32 {
    return load<i16>(changetype<usize>(this) + (index << 1));
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i16>(changetype<usize>(this) + (index << 1), value);
  }
}

@final
export class Bytes {
  @inline @operator('[]') get(index: i32): i32 {
    return load<u8>(changetype<usize>(this) + index);
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<u8>(changetype<usize>(this) + index, value);
  }
}
