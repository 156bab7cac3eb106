import { buildPrefixTable } from '@x/bitio';
import { LevelBook } from '../portable/layout';

let packedClasses: number[] | undefined;

/** Each descriptor's four classes as `LevelParser` wants them. */
function packClasses(): number[] {
  const packed: number[] = [];
  const classes = [0, 1, 3];
  for (let a = 0; a < 4; a++) {
    for (const b of classes)
      for (const c of classes) for (const d of classes) packed.push(a | (b << 2) | (c << 4) | (d << 6));
  }
  return packed;
}

/** The `TableBuilder` for decoding. */
export function buildDecodingTable(lengths: Uint8Array, book?: LevelBook): Int32Array {
  if (book === undefined || book === LevelBook.Escape) return buildPrefixTable(lengths);
  const packed = (packedClasses ??= packClasses());
  if (book !== LevelBook.Head) return buildPrefixTable(lengths, (descriptor) => packed[descriptor]);
  return buildPrefixTable(
    lengths,
    (head) => packed[head >> 3] | ((head & 4) << 6) | ((head & 2) << 8) | ((head & 1) << 10),
  );
}
