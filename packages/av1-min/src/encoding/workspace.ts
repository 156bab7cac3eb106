import { Heap } from '@x/core/kit';
import type { PictureModule } from '../plain/picture';
import { PLANS_SIZE, TOKENS_SIZE, WORK_SIZE } from '../portable/layout';
import type { Picture } from '../portable/reconstruct/picture';
import { readFrom } from '../portable/record';
import { WEIGHTINGS_SIZE } from '../portable/search/weightings';
import type { Places } from '../portable/setup';
import { rateTable } from '../syntax/cdfs';
import { putNetworks } from '../syntax/networks';
import { CDFS_LENGTH } from '../syntax/tables/cdf-offsets';
import { INTRA_DERIVATIVE, INTRA_FILTER_TAPS, SMOOTH_WEIGHTS } from '../syntax/tables/intra';
import { acStep, dcStep } from './quantiser';
import { remember } from './remember';

/** Room for the buffers that a core reserves. */
const BUFFERS_SIZE = (1 << 21) + WEIGHTINGS_SIZE;
/** Room for the module's tables and ours, a record, and the buffers of the loop filters. */
const SMALL_THINGS_SIZE = 1 << 18;
const RECORD_LENGTH = 512;

/** A rectangle of samples. */
export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The fields of a record, with any list of numbers in the place of a typed one. */
export type Fields<Record> = {
  [Key in keyof Record]: Record[Key] extends Int32Array | Float64Array
    ? number[]
    : Record[Key] extends object
      ? Fields<Record[Key]>
      : Record[Key];
};

/** Stores the numbers of `values` from `at` on, in the order in which a record like `blank` reads them. Returns their end. */
function store(numbers: Float64Array, at: number, blank: object, values: object): number {
  for (const key in blank) {
    const field = (blank as Record<string, unknown>)[key];
    const value = (values as Record<string, unknown>)[key];
    if (field instanceof Object) at = store(numbers, at, field, value as object);
    else numbers[at++] = Number(value ?? 0);
  }
  return at;
}

/** A heap with room for a workspace, and `capacity` bytes more for pictures, their maps and the arena. */
export function heapFor(capacity: number, simd: boolean): Heap {
  return new Heap(capacity + WORK_SIZE + PLANS_SIZE + BUFFERS_SIZE + 2 * TOKENS_SIZE + SMALL_THINGS_SIZE, simd);
}

/** An encoder's memory, with the module that works in it. */
export class Workspace<Module extends PictureModule = PictureModule> {
  readonly heap: Heap;
  readonly f64: Float64Array;
  readonly kernels: Module;
  readonly places: Places;
  /** The distributions of the tile that is being coded. */
  readonly cdfs: Uint16Array;
  /** Scratch for any one kernel call. */
  readonly work: number;
  readonly bitDepth: number;
  private readonly named = new Map<string, number>();

  /** Takes a heap from {@link heapFor}, on which nothing has been done but loading the module. */
  constructor(heap: Heap, kernels: Module, bitDepth: number) {
    heap.alloc(kernels.tablesEnd());
    this.heap = heap;
    this.f64 = new Float64Array(heap.u8.buffer);
    this.kernels = kernels;
    this.cdfs = heap.array(Uint16Array, CDFS_LENGTH);
    this.work = heap.alloc(WORK_SIZE);
    this.bitDepth = bitDepth;
    const steps = (stepOf: typeof acStep): number => heap.put(new Uint16Array(256).map((_, i) => stepOf(i, bitDepth)));
    const byTap = (i: number): number => INTRA_FILTER_TAPS[i - (i % 56) + 7 * (i & 7) + ((i % 56) >> 3)];
    this.places = {
      work: this.work,
      buffers: heap.alloc(BUFFERS_SIZE),
      cdfs: this.cdfs.byteOffset,
      tokens: heap.alloc(TOKENS_SIZE),
      bytes: heap.alloc(TOKENS_SIZE),
      plans: heap.alloc(PLANS_SIZE),
      networks: putNetworks(heap),
      symbolRates: heap.put(rateTable()),
      dcSteps: steps(dcStep),
      acSteps: steps(acStep),
      smoothWeights: heap.put(Uint8Array.from(SMOOTH_WEIGHTS)),
      derivatives: heap.put(Uint16Array.from(INTRA_DERIVATIVE)),
      filterIntraTaps: heap.put(Int16Array.from(INTRA_FILTER_TAPS, (_, i) => byTap(i))),
    };
  }

  /** Lays out the fields of a record for a core to read, in place of the one before, and returns their address. */
  putRecord<Record extends object>(Class: new () => Record, fields: Fields<Record>): number {
    const address = this.buffer('record', 8 * RECORD_LENGTH);
    readFrom(null);
    store(this.f64, address >> 3, new Class(), fields);
    return address;
  }

  /** The address of the buffer with this name, which is zeroed only when it is first asked for. */
  buffer(name: string, bytes: number): number {
    return remember(this.named, name, () => this.heap.alloc(bytes));
  }

  /** The sum of squared differences between an area of two pictures. The width is rounded up to a multiple of 4. */
  error(a: Picture, b: Picture, plane: number, { x, y, width, height }: Area): number {
    const { stride } = a.planes[plane];
    let sum = 0;
    for (let top = y; top < y + height; top += 16) {
      for (let left = x; left < x + width; left += 256) {
        const across = Math.min(256, (x + width - left + 3) & ~3);
        sum += this.kernels.sse(
          a.at(plane, left, top),
          stride,
          b.at(plane, left, top),
          stride,
          across,
          Math.min(16, y + height - top),
        );
      }
    }
    return sum;
  }
}
