import { invalidData, type Heap } from '@x/core';
import { SNOW_TRANSITIONS, type SnowRangeDecoder } from '@x/rangecoder';
import type { Band } from '../geometry';
import type { Kernels } from '../kernels';

/** Reads bands, by lending the range decoder's registers to a kernel. */
export class BandReader {
  /** Range, offset, address of the next byte and address of the end; the transition table follows. */
  private readonly registers: Int32Array;
  private readonly packet: Uint8Array;
  private readonly activity: number;

  /** `capacity` is the most bytes of a packet that it can see. */
  constructor(
    private readonly heap: Heap,
    private readonly kernels: Kernels,
    width: number,
    capacity: number,
  ) {
    this.registers = heap.array(Int32Array, 4);
    heap.put(SNOW_TRANSITIONS);
    this.packet = heap.array(Uint8Array, capacity);
    this.activity = heap.alloc(width + 64);
  }

  /** Starts on a packet. */
  open(data: Uint8Array): void {
    const visible = data.subarray(0, this.packet.length);
    this.packet.set(visible);
    this.registers[3] = this.packet.byteOffset + visible.length;
  }

  /** Reads a band's coded values into the coefficient store at `store`. `contexts` is the address of its states. */
  read(coder: SnowRangeDecoder, contexts: number, store: number, band: Band): void {
    const { registers } = this;
    const { stride, parent } = band;
    this.heap.u8.fill(0, store + band.start, store + band.end);
    registers[0] = coder.range;
    registers[1] = coder.offset;
    registers[2] = this.packet.byteOffset + coder.position;
    const origin = store + band.origin;
    // Without a parent, the row of zeros above the band serves as every row of one.
    const parents = parent ? store + parent.origin : origin - stride;
    const valid = this.kernels.readBand(
      registers.byteOffset,
      contexts,
      origin,
      stride,
      band.width,
      band.height,
      parents,
      parent?.stride ?? 0,
      this.activity,
    );
    if (!valid) throw invalidData('a coefficient is larger than 32767');
    coder.range = registers[0];
    coder.offset = registers[1];
    coder.position = registers[2] - this.packet.byteOffset;
  }
}
