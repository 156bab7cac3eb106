import { invalidData, type Heap } from '@x/core';
import { SNOW_TRANSITIONS, type SnowRangeDecoder } from '@x/rangecoder';
import type { Band } from '../geometry';
import type { Kernels } from '../kernels';
import { BANDS } from '../portable/states';
import { readBlocks, type BlockSyntax } from './blocks';

/** Reads blocks and bands, by lending the range decoder's registers to kernels. */
export class PacketReader {
  /** Range, offset, address of the next byte and address of the end; the transition table follows. */
  private readonly registers: Int32Array;
  /** The room for a packet. */
  readonly packet: Uint8Array;
  private readonly earlierStates = new Uint8Array(BANDS);

  /** `capacity` is the most bytes of a packet that it can see. */
  constructor(
    heap: Heap,
    private readonly kernels: Kernels,
    capacity: number,
  ) {
    this.registers = heap.array(Int32Array, 4);
    heap.put(SNOW_TRANSITIONS);
    this.packet = heap.array(Uint8Array, capacity);
  }

  /** Starts on a packet. */
  open(data: Uint8Array): void {
    const visible = data.subarray(0, this.packet.length);
    this.packet.set(visible);
    this.registers[3] = this.packet.byteOffset + visible.length;
  }

  /** Reads the blocks of an inter frame. The states and the cells must be in the heap. */
  readBlocks(coder: SnowRangeDecoder, syntax: BlockSyntax): void {
    const { states, grid, planeCount, referenceCount } = syntax;
    const { cells, rootColumns, rootRows, depth } = grid;
    this.earlierStates.set(states.subarray(0, BANDS));
    const registers = this.lend(coder);
    if (
      this.kernels.readBlocks(
        registers,
        states.byteOffset,
        cells.byteOffset,
        rootColumns,
        rootRows,
        depth,
        planeCount,
        referenceCount,
      )
    ) {
      return this.takeBack(coder);
    }
    // The kernel does not say what is wrong. The plain reader does.
    states.set(this.earlierStates);
    readBlocks(coder, syntax);
  }

  /** Reads a band's coded values into a zeroed `store`, and sets their `marks`. `contexts` is the address of its states. */
  readBand(coder: SnowRangeDecoder, contexts: number, band: Band, store: number, marks: number): void {
    const { width, height, stride, parent } = band;
    const origin = store + band.origin;
    // Without a parent, the row of zeros above the band serves as every row of one.
    const parents = parent ? store + parent.origin : origin - stride;
    const registers = this.lend(coder);
    if (
      !this.kernels.readBand(registers, contexts, origin, stride, width, height, parents, parent?.stride ?? 0, marks)
    ) {
      throw invalidData('a coefficient is larger than 32767');
    }
    this.takeBack(coder);
  }

  private lend(coder: SnowRangeDecoder): number {
    const { registers } = this;
    registers[0] = coder.range;
    registers[1] = coder.offset;
    registers[2] = this.packet.byteOffset + coder.position;
    return registers.byteOffset;
  }

  private takeBack(coder: SnowRangeDecoder): void {
    const { registers } = this;
    coder.range = registers[0];
    coder.offset = registers[1];
    coder.position = registers[2] - this.packet.byteOffset;
  }
}
