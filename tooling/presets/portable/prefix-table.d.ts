/** The bits that index a table's first part. Longer codes go on to a second. */
export declare const ROOT_BITS = 9;
/**
 * Builds the tables that `lookUpPrefix` reads, in the layout of `buildPrefixTable` of @x/bitio: `reserve` every code,
 * `link`, and then `put` every code.
 */
export declare class PrefixTable {
  private readonly words;
  /** The index of the table's first word. */
  private root;
  constructor(machine: BaseMachine);
  /** Begins a table in zeroed memory at this address. */
  start(address: i32): void;
  reserve(code: i32, length: i32): void;
  /** Gives a second part to each root that long codes share, and returns the bytes of the whole table. */
  link(): i32;
  put(code: i32, length: i32, value: i32): void;
}
