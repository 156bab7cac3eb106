import { CodecError } from '@x/core';
import type { Heap } from '@x/core/kit';
import { SNOW_TRANSITIONS, type SnowMessageStart } from '@x/rangecoder';
import { Register } from '../portable/layout';
import { WritingCore } from '../portable/writing-core';
import type { EncoderModule } from './module';

const ARENA_BYTES = 1024;

/** The picture's size, and the addresses of the `WritingArea`s that a {@link PacketWriter} does not own. */
type Setup = Record<'width' | 'height' | 'cells' | 'states' | 'store' | 'activities' | 'runs', number>;

/** Holds a packet's bytes, and the core that writes blocks and bands into them. */
export class PacketWriter {
  readonly core: WritingCore;
  private readonly registers: Int32Array;
  private readonly packet: Uint8Array;

  /** `capacity` is the most bytes of a packet. */
  constructor(heap: Heap, module: EncoderModule, capacity: number, setup: Setup) {
    const { width, height, cells, states, store, activities, runs } = setup;
    this.registers = heap.array(Int32Array, Register.Count);
    const directory = Int32Array.of(
      cells,
      this.registers.byteOffset,
      heap.put(SNOW_TRANSITIONS),
      states,
      store,
      activities,
      runs,
    );
    this.core = module.open(WritingCore, 'openWriting', ARENA_BYTES, width, height, heap.put(directory));
    this.packet = heap.array(Uint8Array, capacity + 1);
  }

  /** Goes on with a packet that another writer began. */
  resume({ range, low, bytes }: SnowMessageStart): void {
    const { packet } = this;
    packet.set(bytes);
    this.registers.set([range, low, packet.byteOffset + bytes.length, packet.byteOffset + packet.length - 1]);
  }

  /** The packet so far, for another writer to go on with. */
  suspend(): SnowMessageStart {
    return { range: this.registers[Register.Range], low: this.registers[Register.Low], bytes: this.written().slice() };
  }

  /** Ends the packet and returns a copy of it. */
  finish(): Uint8Array {
    this.core.finishPacket();
    const bytes = this.written();
    // FFmpeg refuses a packet that is used up before its last block. Two zeros always prevent that.
    const data = new Uint8Array(bytes.length + 2);
    data.set(bytes);
    return data;
  }

  private written(): Uint8Array {
    const { registers, packet } = this;
    if (registers[Register.Position] === registers[Register.End]) {
      throw new CodecError('limit-exceeded', `a frame takes ${packet.length - 1} bytes or more`);
    }
    return packet.subarray(0, registers[Register.Position] - packet.byteOffset);
  }
}
