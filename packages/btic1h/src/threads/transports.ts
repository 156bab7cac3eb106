// The two ways in which a frame's records get from a worker to the painter.
import type { Remote } from '@x/core';
import { moved, type Heap } from '@x/core/kit';
import { recordBytes, type ParsedFrame } from '../decoding/frame-parser';
import { listBytes } from '../plain/paint';
import type { BlockGrid } from '../syntax/chunks';
import { withRecords, type ParseJob, type Parser } from './parser';

/**
 * Sets a parser to work, and returns a function that collects the frame. That frees its memory for the next job, so
 * it must be painted first.
 */
export type Transport = (parser: Remote<Parser>, job: ParseJob) => () => Promise<ParsedFrame>;

/** Has the records copied to buffers that go back and forth. */
export function copyingTransport(): Transport {
  const spares: Uint8Array[] = [];
  return (parser, job) => {
    const spare = spares.pop() ?? new Uint8Array();
    const answer = parser.call('parseAndCopy', job, moved(spare, [spare]));
    return async () => {
      const { parsed, bytes } = await answer;
      spares.push(bytes);
      return withRecords(parsed, bytes);
    };
  };
}

/** What a {@link sharingTransport} takes of the painter's heap for each frame under way. */
export function sharedFrameBytes(grid: BlockGrid): number {
  return recordBytes(grid) + listBytes(grid.columns * grid.rows);
}

/** Has the records written straight into the painter's heap. */
export function sharingTransport(heap: Heap, grid: BlockGrid): Transport {
  const spares: number[] = [];
  return (parser, job) => {
    const address = spares.pop() ?? heap.alloc(sharedFrameBytes(grid));
    const answer = parser.call('parseTo', job, address, address + recordBytes(grid));
    return async () => withRecords(await answer.finally(() => spares.push(address)), heap.u8.subarray(address));
  };
}
