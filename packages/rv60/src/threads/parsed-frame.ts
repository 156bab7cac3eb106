import type { FrameReport } from '@x/core';
import type { RowDecoder } from '../decoding/row-decoder';
import type { CodedFrame, FrameHeader } from '../syntax/packet';
import type { Pictures } from '../decoding/pictures';

/** All that reconstruction needs of a frame, as plain data. */
export interface ParsedFrame {
  header: FrameHeader;
  /** The block map, and then the length, the reach and the plan of each row. There may be room to spare. */
  words: Int32Array;
}

/** `words`, or a longer copy if it has fewer than `length`. */
function withRoom(words: Int32Array, length: number): Int32Array {
  if (length <= words.length) return words;
  const longer = new Int32Array(2 * length);
  longer.set(words);
  return longer;
}

/** Parses frames for other threads. Fresh memory costs a page fault for every 4 kB, so their buffers go round. */
export class FrameRecorder {
  private readonly spares: Int32Array[] = [];

  /** The arguments are those of {@link RowDecoder.parse}. */
  record(
    rows: RowDecoder,
    coded: CodedFrame,
    pictures: Pictures,
    report: FrameReport | undefined,
    use?: (row: number, length: number) => void,
  ): ParsedFrame {
    const { blocks } = rows.workspace;
    let words = this.spares.pop() ?? new Int32Array();
    let at = blocks.length;
    rows.parse(coded, pictures, report, (row, length) => {
      words = withRoom(words, at + 2 + length);
      words[at++] = length;
      words[at++] = rows.core.planReach();
      words.set(rows.plan.subarray(0, length), at);
      at += length;
      use?.(row, length);
    });
    words.set(blocks);
    return { header: coded.header, words };
  }

  /** Takes back the words of a frame that is done. */
  recycle(words: Int32Array): void {
    this.spares.push(words);
  }
}

/** Puts a frame's plans into another decoder, and calls `use` while each is at hand. */
export function replay(
  { workspace, plan }: RowDecoder,
  { header, words }: ParsedFrame,
  pictures: Pictures,
  use: (row: number, length: number, reach: number) => void,
): void {
  const { blocks, geometry } = workspace;
  workspace.describeFrame(header, pictures);
  blocks.set(words.subarray(0, blocks.length));
  for (let row = 0, at = blocks.length; row < geometry.rows; row++) {
    const [length, reach] = [words[at++], words[at++]];
    plan.set(words.subarray(at, (at += length)));
    use(row, length, reach);
  }
}
