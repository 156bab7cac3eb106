// `Heap.load` quietly falls back to the plain twins, which is right for users, but would let a test of the SIMD path
// pass without running it. So tests watch what WebAssembly is asked to do.

const failures: unknown[] = [];
let instances = 0;

function watched<Class extends object>(target: Class, onSuccess?: () => void): Class {
  return new Proxy(target, {
    construct(_, args) {
      try {
        const made = Reflect.construct(target as new () => object, args) as object;
        onSuccess?.();
        return made;
      } catch (error) {
        failures.push(error);
        throw error;
      }
    },
  });
}

/** Starts watching, on this thread. The set-up file of every test calls it. */
export function watchWasm(): void {
  WebAssembly.Module = watched(WebAssembly.Module);
  WebAssembly.Instance = watched(WebAssembly.Instance, () => instances++);
}

/** Throws if a module has failed to compile or link since the last call. */
export function expectNoFallback(): void {
  const [cause] = failures.splice(0);
  if (cause) throw new Error('a kernel module did not load, so the plain path ran in its place', { cause });
}

/** Runs an action that makes a codec or a heap, and throws unless it loads kernels exactly if `simd` says so. */
export function onPath<Result>(simd: boolean, action: () => Result): Result {
  const before = instances;
  const result = action();
  expectNoFallback();
  if (instances > before !== simd) throw new Error(`the ${simd ? 'SIMD' : 'plain'} path was not taken`);
  return result;
}
