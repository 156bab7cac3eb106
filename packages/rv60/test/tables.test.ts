import { buildPrefixTable } from '@x/bitio';
import { Heap } from '@x/core';
import { BOOK_BYTES, CodeTables, LevelBook } from '@x/presets/portable/realvideo/code-tables';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Codebooks } from '../src/syntax/codebooks';
import { plainMachine } from '../src/plain/machine';
import * as tables from '../src/syntax/tables';

const json = JSON.parse(readFileSync(new URL('../docs/tables.json', import.meta.url), 'utf8'));

it('has the constants of docs/tables.json', () => {
  const matrix = (n: number) =>
    Array.from({ length: n }, (_, k) => Array.from({ length: n }, (_, i) => tables.basis(n, k, i) + 0));
  expect(json).toMatchObject({
    stepByQp: tables.STEPS,
    chromaDcQpByQp: tables.CHROMA_DC_QPS,
    chromaAcQpByQp: tables.CHROMA_AC_QPS,
    patternSetByCodeQp: tables.INTER_SETS,
    interLevelSetByCodeQp: tables.INTER_SETS,
    intraLevelSetByCodeQp: tables.INTRA_SETS,
    levelOrder4x4: tables.LEVEL_ORDER,
    basis4: matrix(4),
    basis8: matrix(8),
    basis16: matrix(16),
    deblockClipByStrengthAndQp: tables.DEBLOCK_CLIPS,
    deblockStepScaleByQp: tables.DEBLOCK_STEP_SCALES,
    deblockFlatnessByQp: tables.DEBLOCK_FLATNESS,
  });
});

it('builds the table that @x/bitio does for every book', () => {
  const heap = new Heap(2 << 20, false);
  const builder = new CodeTables(plainMachine(heap));
  let count = 0;
  const books = new Codebooks(heap, (to, lengths) => {
    builder.build(to, lengths.byteOffset, lengths.length, LevelBook.Escape);
    const expected = new Int32Array(BOOK_BYTES / 4);
    expected.set(buildPrefixTable(lengths));
    expect(heap.i32.subarray(to / 4, to / 4 + expected.length).join()).toBe(expected.join());
    count++;
  });
  for (let qp = 0; qp < 32; qp++) books.prepare(qp, true);
  expect(count).toBeGreaterThan(150);
});
