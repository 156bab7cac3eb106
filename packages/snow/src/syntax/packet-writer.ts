import { CodecError, type Heap } from '@x/core';
import { SNOW_TRANSITIONS, type SnowMessageStart } from '@x/rangecoder';
import type { EncoderKernels } from '../encode/kernels';
import type { BlockSyntax } from './blocks';

const RANGE = 0;
const LOW = 1;
const POSITION = 2;
const END = 3;

/** Holds the range encoder that the kernels write blocks and bands with, and its bytes. */
export class PacketWriter {
  /** The transition table follows them in the heap. */
  private readonly registers: Int32Array;
  private readonly packet: Uint8Array;

  /** `capacity` is the most bytes of a packet. */
  constructor(
    heap: Heap,
    private readonly kernels: EncoderKernels,
    capacity: number,
  ) {
    this.registers = heap.array(Int32Array, 4);
    heap.put(SNOW_TRANSITIONS);
    this.packet = heap.array(Uint8Array, capacity + 1);
  }

  /** The address that kernels take as their `coder`. */
  get coder(): number {
    return this.registers.byteOffset;
  }

  /** Goes on with a packet that another writer began. */
  resume({ range, low, bytes }: SnowMessageStart): void {
    const { packet } = this;
    packet.set(bytes);
    this.registers.set([range, low, packet.byteOffset + bytes.length, packet.byteOffset + packet.length - 1]);
  }

  /** Writes the blocks of an inter frame. The states and the cells must be in the heap. */
  writeBlocks({ states, grid, planeCount, referenceCount }: BlockSyntax): void {
    const { cells, rootColumns, rootRows, depth } = grid;
    this.kernels.writeBlocks(
      this.coder,
      states.byteOffset,
      cells.byteOffset,
      rootColumns,
      rootRows,
      depth,
      planeCount,
      referenceCount,
    );
  }

  /** The packet so far, for another writer to go on with. */
  suspend(): SnowMessageStart {
    return { range: this.registers[RANGE], low: this.registers[LOW], bytes: this.written().slice() };
  }

  /** Ends the packet and returns a copy of it. */
  finish(): Uint8Array {
    this.kernels.finishPacket(this.coder);
    const bytes = this.written();
    // FFmpeg refuses a packet that is used up before its last block. Two zeros always prevent that.
    const data = new Uint8Array(bytes.length + 2);
    data.set(bytes);
    return data;
  }

  private written(): Uint8Array {
    const { registers, packet } = this;
    if (registers[POSITION] === registers[END]) {
      throw new CodecError('limit-exceeded', `a frame takes ${packet.length - 1} bytes or more`);
    }
    return packet.subarray(0, registers[POSITION] - packet.byteOffset);
  }
}
