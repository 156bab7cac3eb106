import { invalidData, type Heap } from '@x/core/kit';
import { SNOW_TRANSITIONS, type SnowRangeDecoder } from '@x/rangecoder';
import type { Band } from '../syntax/geometry';
import { Fault, Logged, Register } from '../portable/layout';
import { ParsingCore } from '../portable/parsing-core';
import { CELL, type CellGrid } from '../portable/syntax/cells';
import type { Reconstruction } from './reconstruction';
import type { Reporter } from './report';
import { UNIT_STEP } from './residual';

const ARENA_BYTES = 1024;

function logWords({ cells }: Pick<CellGrid, 'cells'>): number {
  return 1 + (Logged.Count * cells.length) / CELL;
}

/** Reads blocks and bands, by lending the state of the range decoder that read the header to a `ParsingCore`. */
export class PacketReader {
  /** The room for a packet. */
  readonly packet: Uint8Array;
  private readonly heap: Heap;
  private readonly registers: Int32Array;
  private readonly core: ParsingCore;
  private log: Int32Array | undefined;

  /** `capacity` is the most bytes of a packet that it can see. `states` is an address. */
  constructor(
    private readonly reconstruction: Reconstruction,
    capacity: number,
    states: number,
  ) {
    const { heap, module, grid, planes } = reconstruction;
    this.heap = heap;
    this.registers = heap.array(Int32Array, Register.Count);
    const addresses = [
      grid.cells.byteOffset,
      this.registers.byteOffset,
      heap.put(SNOW_TRANSITIONS),
      states,
      // The sums and the marks of a `Neighbourhood`.
      heap.alloc(2 * planes[0].width + 64) + 16,
      heap.alloc((planes[0].width >> 4) + 64) + 16,
    ] as const;
    this.core = module.open(ParsingCore, 'openParsing', ARENA_BYTES, planes[0].width, planes[0].height, ...addresses);
    this.packet = heap.array(Uint8Array, capacity);
  }

  /** Starts on a packet. */
  open(data: Uint8Array): void {
    const visible = data.subarray(0, this.packet.length);
    this.packet.set(visible);
    this.registers[Register.End] = this.packet.byteOffset + visible.length;
  }

  /** Reads the blocks of an inter frame into the grid. */
  readBlocks(coder: SnowRangeDecoder, reporter?: Reporter): void {
    const { grid, planes, referenceCount } = this.reconstruction;
    const log = reporter && (this.log ??= this.heap.array(Int32Array, logWords(grid))).fill(0, 0, 1);
    this.lend(coder);
    this.takeBack(coder, this.core.readBlocks(grid.depth, planes.length, referenceCount, log?.byteOffset ?? 0));
    for (let at = 1; log && at < 1 + Logged.Count * log[0]; at += Logged.Count) {
      const position = log[at + Logged.Position] - this.packet.byteOffset;
      reporter.addBlock(grid, log[at + Logged.X], log[at + Logged.Y], { position, range: log[at + Logged.Range] });
    }
  }

  /** Reads a band into its list, and LL into its rows too. `contexts` is the address of its states. */
  readBand(coder: SnowRangeDecoder, contexts: number, band: Band): void {
    const { heap, kernels, store } = this.reconstruction;
    const { width, height, origin, stride, parent } = band;
    const list = store + band.list;
    this.lend(coder);
    this.takeBack(
      coder,
      this.core.readBand(contexts, list, width, height, store + (parent?.list ?? 0), parent?.height ?? 0),
    );
    if (band.orientation) return;
    heap.u8.fill(0, store, list);
    kernels.scatterBand(store + origin, stride, list, height, UNIT_STEP, 0);
    this.core.undoLowBandPrediction(store + origin, stride, width, height);
  }

  private lend(coder: SnowRangeDecoder): void {
    const { registers } = this;
    registers[Register.Range] = coder.range;
    registers[Register.Low] = coder.offset;
    registers[Register.Position] = this.packet.byteOffset + coder.position;
  }

  private takeBack(coder: SnowRangeDecoder, fault: Fault): void {
    const { registers } = this;
    if (fault) throw invalidData(this.describe(fault));
    coder.range = registers[Register.Range];
    coder.offset = registers[Register.Low];
    coder.position = registers[Register.Position] - this.packet.byteOffset;
  }

  private describe(fault: Fault): string {
    const value = this.core.culprit();
    if (fault === Fault.IntegerTooLong) return 'a range-coded integer has more than 31 bits';
    if (fault === Fault.ColourOutOfRange) return `a block's colour changes by ${value}, outside -255..255`;
    if (fault === Fault.CoefficientTooLarge) return 'a coefficient is larger than 32767, or beyond column 65535';
    return `a block uses reference ${value}, but there are only ${this.reconstruction.referenceCount}`;
  }
}
