import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as tables from '../src/tables';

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
