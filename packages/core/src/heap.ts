import { CodecError } from './errors';

const PAGE = 65536;
const ALIGNMENT = 16;
/** Addresses stay positive 32-bit integers. */
const MAX_CAPACITY = 2 ** 31 - PAGE;
/** Unused bytes at both ends, so that a vector load may overhang the first or last allocation. */
const MARGIN = 256;
/** A module whose only content is a function type with a v128 parameter. */
const SIMD_PROBE = '\0asm\x01\0\0\0\x01\x05\x01\x60\x01\x7b\0';
/** The import section of every kernel module, and the same for memory that is shared, which must state its maximum. */
const MEMORY_IMPORT = '\x02\x0f\x01\x03env\x06memory\x02\0\0';
const SHARED_MEMORY_IMPORT = '\x02\x12\x01\x03env\x06memory\x02\x03\0\x80\x80\x02';

const modules = /* @__PURE__ */ new Map<string, WebAssembly.Module>();
let available: boolean | undefined;

/** The build adds one number to every byte after the magic number. The first of them is the version, 1, so it tells which. */
function shiftOf(binary: string): number {
  return binary.charCodeAt(4) - 1;
}

function withSharedMemory(binary: string): string {
  const shifted = (text: string): string =>
    text.replace(/./gs, (byte) => String.fromCharCode((byte.charCodeAt(0) + shiftOf(binary)) & 255));
  return binary.replace(shifted(MEMORY_IMPORT), () => shifted(SHARED_MEMORY_IMPORT));
}

/** In the build for workerd, which forbids compiling, an import of the compiled module stands in for each string. */
function compile(binary: string | WebAssembly.Module): WebAssembly.Module {
  if (typeof binary !== 'string') return binary;
  let module = modules.get(binary);
  if (!module) {
    const bytes = new Uint8Array(binary.length);
    const shift = shiftOf(binary);
    for (let i = 0; i < 4; i++) bytes[i] = binary.charCodeAt(i);
    for (let i = 4; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i) - shift;
    modules.set(binary, (module = new WebAssembly.Module(bytes)));
  }
  return module;
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Whether kernels can run here: WebAssembly exists, has SIMD, and is not forbidden by a content security policy. */
export function simdAvailable(): boolean {
  return (available ??= attempt(() => compile(SIMD_PROBE)) !== undefined);
}

/** A stretch of memory that threads share. It can be posted to a worker, and holds one {@link Heap}. */
export interface HeapPart {
  /** A `WebAssembly.Memory`, or on the plain path a `SharedArrayBuffer`. */
  memory: object;
  start: number;
  end: number;
}

type Memory = WebAssembly.Memory | ArrayBufferLike;

function allocate(bytes: number, simd: boolean, shared: boolean): Memory | undefined {
  const pages = Math.ceil(bytes / PAGE);
  if (!(pages * PAGE <= MAX_CAPACITY)) return undefined;
  const forKernels = (): Memory => new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  const plain = (): Memory => new (shared ? SharedArrayBuffer : ArrayBuffer)(pages * PAGE);
  return (simd && simdAvailable() ? attempt(forKernels) : undefined) ?? attempt(plain);
}

/**
 * One shared memory, cut into parts of these capacities. An address means the same in the heaps of all parts.
 * There is none if it is too large, or in a page that is not cross-origin isolated.
 */
export function sharedHeapParts(capacities: number[], simd = true): HeapPart[] | undefined {
  if (typeof SharedArrayBuffer !== 'function') return undefined;
  let end = 0;
  const bounds = capacities.map((bytes) => ({
    start: end,
    end: (end += PAGE * Math.ceil((bytes + 2 * MARGIN) / PAGE)),
  }));
  const memory = allocate(end, simd, true);
  return memory && bounds.map((part) => ({ memory, ...part }));
}

/**
 * The memory of one codec instance, which its TypeScript and its kernels both address by byte.
 *
 * It never grows, so views of it stay valid. Pages that are never touched cost nothing, so `capacity` may be generous.
 */
export class Heap {
  readonly u8: Uint8Array;
  readonly i8: Int8Array;
  readonly u16: Uint16Array;
  readonly i16: Int16Array;
  readonly u32: Uint32Array;
  readonly i32: Int32Array;
  readonly f32: Float32Array;
  private readonly memory: WebAssembly.Memory | undefined;
  private readonly isShared: boolean;
  private readonly end: number;
  private top: number;

  /**
   * With `simd` false, or where SIMD is not available, {@link Heap.load} gives the plain twins. A part of shared memory
   * has that choice made already.
   */
  constructor(capacity: number | HeapPart, simd = true) {
    const part = typeof capacity === 'number' ? undefined : capacity;
    const memory = (part?.memory as Memory | undefined) ?? allocate(+capacity + 2 * MARGIN, simd, false);
    if (!memory) {
      throw new CodecError('limit-exceeded', `cannot allocate ${Math.ceil(+capacity / 2 ** 20)} MiB of codec memory`);
    }
    const buffer = 'buffer' in memory ? (this.memory = memory).buffer : memory;
    this.isShared = part !== undefined;
    this.top = (part?.start ?? 0) + MARGIN;
    this.end = (part?.end ?? buffer.byteLength) - MARGIN;
    this.u8 = new Uint8Array(buffer);
    this.i8 = new Int8Array(buffer);
    this.u16 = new Uint16Array(buffer);
    this.i16 = new Int16Array(buffer);
    this.u32 = new Uint32Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.f32 = new Float32Array(buffer);
  }

  /** Whether kernels loaded on this heap are the WebAssembly ones. */
  get simd(): boolean {
    return this.memory !== undefined;
  }

  /** Reserves zeroed bytes for the life of the heap and returns their address, a multiple of 16. */
  alloc(bytes: number): number {
    const address = this.top;
    const top = address + Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    if (!(top <= this.end)) throw new CodecError('limit-exceeded', 'the codec memory is used up');
    this.top = top;
    return address;
  }

  /** Reserves a zeroed typed array. Its `byteOffset` is its address. */
  array<T>(
    View: { new (buffer: ArrayBuffer, offset: number, length: number): T; BYTES_PER_ELEMENT: number },
    length: number,
  ): T {
    return new View(this.u8.buffer as ArrayBuffer, this.alloc(length * View.BYTES_PER_ELEMENT), length);
  }

  /** Copies a table in and returns its address. */
  put(table: ArrayBufferView): number {
    const address = this.alloc(table.byteLength);
    this.u8.set(new Uint8Array(table.buffer, table.byteOffset, table.byteLength), address);
    return address;
  }

  /** Binds a kernel module (as the build inlines it) to this heap, or else its plain twins. */
  load<Kernels>(binary: string, twins: (heap: Heap) => Kernels): Kernels {
    // An old browser may refuse to compile a large module on its main thread; the twins work on the same memory.
    const { memory } = this;
    const fitted = this.isShared ? withSharedMemory(binary) : binary;
    const instance = memory && attempt(() => new WebAssembly.Instance(compile(fitted), { env: { memory } }));
    return instance ? ({ ...instance.exports } as Kernels) : twins(this);
  }
}
