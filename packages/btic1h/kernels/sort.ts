// Sorts a frame's records into two lists, of coded and of translated blocks, which paint.ts then takes in tight loops.
import {
  COUNT_WORD,
  DX_WORD,
  DY_WORD,
  LITERAL,
  LITERAL_BYTES,
  RECORD_BYTES,
  SKIP,
  TRANSLATE,
} from '../src/portable/record';

// The lists' memory starts with how many blocks a translated skip reaches back at most, and the second list's address.
export const REACH = 0;
export const TRANSLATED_LIST = 4;
export const CODED_LIST = 8;
/** An entry is a block's number, and then its record's address or its source's number. */
export const ENTRY_BYTES = 8;
/** The block number that ends a list. */
export const LIST_END = i32.MAX_VALUE;

/** Which kind comes next cannot be predicted, so each record is written to both lists, and only the right one grows. */
export function sortRecords(start: usize, end: usize, lists: usize, columns: i32, blocks: i32): void {
  let coded = lists + CODED_LIST;
  let translated = coded + ENTRY_BYTES * (blocks + 1);
  store<u32>(lists, translated, TRANSLATED_LIST);
  let reach = 0;
  for (let at = start, block = 0; at < end; at += RECORD_BYTES) {
    const method = <i32>load<u8>(at);
    const ifRun = -i32(<u32>(method - SKIP) < 2);
    store<i32>(coded, block);
    store<i32>(coded, at, 4);
    coded += ENTRY_BYTES & ~ifRun;

    const ifTranslated = -i32(method == TRANSLATE);
    const count = load<i32>(at, 4 * COUNT_WORD);
    const shift = load<i32>(at, 4 * DY_WORD) * columns + load<i32>(at, 4 * DX_WORD);
    const runEnd = translated + ENTRY_BYTES * (count & ifTranslated);
    let entries = i32x4.add(
      i32x4.shuffle(i32x4.splat(block), i32x4.splat(block + shift), 0, 4, 1, 5),
      i32x4(0, 0, 1, 1),
    );
    do {
      v128.store(translated, entries);
      v128.store(translated, i32x4.add(entries, i32x4.splat(2)), 16);
      entries = i32x4.add(entries, i32x4.splat(4));
      translated += 4 * ENTRY_BYTES;
    } while (translated < runEnd);
    translated = runEnd;
    reach = max(reach, -shift & ifTranslated);

    block += 1 + ((count - 1) & ifRun);
    if (method == LITERAL) at += LITERAL_BYTES - RECORD_BYTES;
  }
  store<i32>(coded, LIST_END);
  store<i32>(translated, LIST_END);
  store<i32>(lists, reach, REACH);
}
