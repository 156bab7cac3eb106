import { buildPrefixTable } from '@x/bitio';
import { LevelBook } from '../portable/layout';

function packClass(kind: number): number {
  return kind === 2 ? 3 : kind;
}

/** A descriptor's four classes as `LevelParser` wants them. */
function packClasses(descriptor: number): number {
  const second = packClass(Math.floor(descriptor / 9) % 3);
  const third = packClass(Math.floor(descriptor / 3) % 3);
  return Math.floor(descriptor / 27) | (second << 2) | (third << 4) | (packClass(descriptor % 3) << 6);
}

function packHead(head: number): number {
  return packClasses(head >> 3) | ((head & 4) << 6) | ((head & 2) << 8) | ((head & 1) << 10);
}

/** The `TableBuilder` for decoding. */
export function buildDecodingTable(lengths: Uint8Array, book?: LevelBook): Int32Array {
  if (book === undefined || book === LevelBook.Escape) return buildPrefixTable(lengths);
  return buildPrefixTable(lengths, book === LevelBook.Head ? packHead : packClasses);
}
