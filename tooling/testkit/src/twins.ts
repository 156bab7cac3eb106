import { Random } from './random';
import { onPath } from './wasm-watch';

interface HeapLike {
  u8: Uint8Array;
  simd: boolean;
}

/** One kernel's test. */
export interface TwinCase<Heap extends HeapLike, Kernels> {
  /** Makes a heap for one path. Keep it small: all of it is compared after every run. */
  heap: (simd: boolean) => Heap;
  /** Loads the kernels, allocates what the runs need and returns both. */
  setUp: (heap: Heap) => Kernels;
  /** Fills the inputs from `random` (`random.fill` brings the worst cases), calls the kernel and returns its result. */
  run: (kernels: Kernels, random: Random, heap: Heap) => unknown;
  /** Byte ranges that the two paths may leave different. */
  scratch?: (kernels: Kernels) => [address: number, bytes: number][];
  runs?: number;
}

/**
 * Runs a kernel and its plain twin on the same seeded inputs, and throws unless they return the same and leave the
 * same bytes in the whole heap. The heap starts out as noise, so a stray write shows even if it is a zero.
 */
export function expectTwinsAgree<Heap extends HeapLike, Kernels>(test: TwinCase<Heap, Kernels>): void {
  const open = (simd: boolean): { heap: Heap; kernels: Kernels } => {
    const heap = test.heap(simd);
    if (heap.simd !== simd) throw new Error(`the heap's simd is ${heap.simd}, so no twins would be compared`);
    for (let i = 0; i < heap.u8.length; i++) heap.u8[i] = Math.imul(i, 0x9e3779b1) >>> 24;
    return { heap, kernels: test.setUp(heap) };
  };
  const paths = [true, false].map((simd) => onPath(simd, () => open(simd)));
  for (let seed = 0; seed < (test.runs ?? 200); seed++) {
    const [fast, plain] = paths.map(({ heap, kernels }) => {
      const result = JSON.stringify(test.run(kernels, new Random(seed), heap));
      for (const [address, bytes] of test.scratch?.(kernels) ?? []) heap.u8.fill(0, address, address + bytes);
      return { result, bytes: heap.u8 };
    });
    if (fast.result !== plain.result) {
      throw new Error(`seed ${seed}: the kernel returns ${fast.result} and its twin ${plain.result}`);
    }
    if (Buffer.compare(fast.bytes, plain.bytes) !== 0) {
      const at = fast.bytes.findIndex((byte, i) => byte !== plain.bytes[i]);
      throw new Error(
        `seed ${seed}: at address ${at} the kernel leaves ${fast.bytes[at]} and its twin ${plain.bytes[at]}`,
      );
    }
  }
}
