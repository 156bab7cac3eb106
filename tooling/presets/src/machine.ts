// The `BaseMachine` of portable code as TypeScript. kernels/machine.ts is the twin.
// Each package bundles its own copy, so none of this is anybody's API.
import { ROOT_BITS } from '../portable/prefix-table';

/** The heap, as each kind of number. An index is an address divided by the size of an element. */
interface Views {
  i8: Int8Array;
  u8: Uint8Array;
  i16: Int16Array;
  u16: Uint16Array;
  i32: Int32Array;
  f32: Float32Array;
}

/** What all portable code can do beyond arithmetic. A codec's machine adds its kernels. */
export interface PlainBaseMachine extends Views {
  f64: Float64Array;
  /** The heap from an address on. As TypeScript this makes an object, so keep the result in a field. */
  bytesAt(address: number): Uint8Array;
  shortsAt(address: number): Int16Array;
  wordsAt(address: number): Int32Array;
  realsAt(address: number): Float64Array;
  fillBytes(at: number, value: number, count: number): void;
  copyBytes(to: number, from: number, count: number): void;
  /** Zeroes 32 bytes, at a multiple of 4. */
  clear32(at: number): void;
  /** How many bits are set. */
  countBits(mask: number): number;
  /** The place of the lowest set bit of a mask that is not 0. */
  lowestBit(mask: number): number;
  /** At least 25 bits from a `BitReader`'s cursor on, at the top of a 32-bit number. */
  peekBits(cursor: number): number;
  /** Decodes the code at the top of `bits` with the `PrefixTable` at an address. Returns `value << 8 | length`. */
  lookUpPrefix(table: number, bits: number): number;
}

function countBits(mask: number): number {
  mask -= (mask >> 1) & 0x55555555;
  mask = (mask & 0x33333333) + ((mask >> 2) & 0x33333333);
  return Math.imul((mask + (mask >> 4)) & 0x0f0f0f0f, 0x01010101) >> 24;
}

/** The base machine over a `Heap`. */
export function plainBaseMachine({ i8, u8, i16, u16, i32, f32 }: Views): PlainBaseMachine {
  const f64 = new Float64Array(u8.buffer);
  const view = new DataView(u8.buffer);
  return {
    ...{ i8, u8, i16, u16, i32, f32, f64 },
    bytesAt: (address) => u8.subarray(address),
    shortsAt: (address) => i16.subarray(address >> 1),
    wordsAt: (address) => i32.subarray(address >> 2),
    realsAt: (address) => f64.subarray(address >> 3),
    fillBytes: (at, value, count) => void u8.fill(value, at, at + count),
    copyBytes: (to, from, count) => void u8.copyWithin(to, from, from + count),
    clear32(at) {
      for (let i = 0; i < 8; i++) i32[(at >> 2) + i] = 0;
    },
    countBits,
    lowestBit: (mask) => 31 - Math.clz32(mask & -mask),
    peekBits: (cursor) => view.getInt32((cursor >> 3) - 3, true) << (~cursor & 7),
    lookUpPrefix(table, bits) {
      const entry = i32[(table >> 2) + (bits >>> (32 - ROOT_BITS))];
      return entry >= 0 ? entry : i32[(table >> 2) + (~entry >> 8) + ((bits << ROOT_BITS) >>> (32 - (~entry & 255)))];
    },
  };
}

/** What a {@link CodecModule} needs of a `Heap`. */
interface ModuleHeap {
  alloc(bytes: number): number;
  load<Loaded>(binary: string, twins: () => Loaded): Loaded;
}

/** What can be passed to WebAssembly. */
type Scalar = number | boolean;
type Opener = (arena: number, arenaBytes: number, ...args: Scalar[]) => void;

/** An entry of kernels/ bound to a heap: compiled if the heap can run that, and otherwise its plain machine. */
export class CodecModule<Machine, Heap extends ModuleHeap = ModuleHeap> {
  /** The kernels that TypeScript calls itself, which the entry must export. */
  readonly kernels: Machine;
  private readonly isCompiled: boolean;

  constructor(
    private readonly heap: Heap,
    binary: string,
    plainMachine: (heap: Heap) => Machine,
  ) {
    const compiled = heap.load<Machine | undefined>(binary, () => undefined);
    this.isCompiled = compiled !== undefined;
    this.kernels = compiled ?? plainMachine(heap);
  }

  /**
   * Constructs a core, whose objects may take `arenaBytes`. When compiled, the entry's function named `opener` does that,
   * and the entry's exports stand in for the core's methods.
   */
  open<Args extends Scalar[], Core>(
    Core: new (machine: Machine, ...args: Args) => Core,
    opener: string,
    arenaBytes: number,
    ...args: Args
  ): Core {
    // On both paths, so that they have the same addresses.
    const arena = this.heap.alloc(arenaBytes);
    if (!this.isCompiled) return new Core(this.kernels, ...args);
    (this.kernels as Record<string, Opener>)[opener](arena, arenaBytes, ...args);
    return this.kernels as unknown as Core;
  }
}
