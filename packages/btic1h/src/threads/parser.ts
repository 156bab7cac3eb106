import type { Service } from '@x/core';
import { Heap, moved, type HeapPart } from '@x/core/kit';
import { FrameParser, recordBytes, type ParsedFrame } from '../decoding/frame-parser';
import { gridTable } from '../syntax/grids';
import { RecordList } from '../decoding/record-list';
import { readChunks, type BlockGrid } from '../syntax/chunks';

/** What a {@link Parser} is made for. */
export interface ParserOptions {
  grid: BlockGrid;
  simd: boolean | undefined;
  /** Its part of the painter's memory, if that is shared. */
  part: HeapPart | undefined;
}

/** A packet to parse. */
export interface ParseJob {
  data: Uint8Array;
  mode: number;
}

/** A frame whose colour records, and then any alpha records, lie where the caller said. */
export interface ParsedInPlace extends Omit<ParsedFrame, 'color' | 'alpha'> {
  colorBytes: number;
  alphaBytes: number | undefined;
}

/** The frame with views of its records, which start at the start of `bytes`. */
export function withRecords({ colorBytes, alphaBytes, ...rest }: ParsedInPlace, bytes: Uint8Array): ParsedFrame {
  const alpha = alphaBytes === undefined ? undefined : bytes.subarray(colorBytes, colorBytes + alphaBytes);
  return { ...rest, color: bytes.subarray(0, colorBytes), alpha };
}

/** The worker's half of decoding. */
export class Parser {
  private readonly heap: Heap;
  private readonly parser: FrameParser;
  private ownRecords: number | undefined;

  constructor({ grid, simd, part }: ParserOptions) {
    this.heap = new Heap(part ?? FrameParser.bytes(grid) + recordBytes(grid), simd);
    this.parser = new FrameParser(this.heap, grid, this.heap.put(gridTable()));
  }

  /** Leaves the records at an address of the heap. With room for `lists` it sorts them too, which relieves the painter. */
  parseTo({ data, mode }: ParseJob, address: number, lists?: number): ParsedInPlace {
    const { parser, heap } = this;
    const { color, alpha, ...rest } = parser.parse(readChunks(data), mode, new RecordList(heap.u8, address));
    return { ...rest, colorBytes: color.length, alphaBytes: alpha?.length, lists: lists && parser.sort(color, lists) };
  }

  /** Copies the records out, to `spare` if that is long enough: fresh memory costs a page fault for every 4 kB. */
  parseAndCopy(job: ParseJob, spare: Uint8Array): { parsed: ParsedInPlace; bytes: Uint8Array } {
    const address = (this.ownRecords ??= this.heap.alloc(recordBytes(this.parser.grid)));
    const parsed = this.parseTo(job, address);
    const length = parsed.colorBytes + (parsed.alphaBytes ?? 0);
    const bytes = spare.length >= length ? spare : new Uint8Array(2 * length);
    bytes.set(this.heap.u8.subarray(address, address + length));
    return moved({ parsed, bytes }, [bytes]);
  }
}

/** Serves a {@link Parser}. */
export const parserService: Service<ParserOptions, Parser> = {
  name: 'btic1h/parser',
  create: (options) => new Parser(options),
};
