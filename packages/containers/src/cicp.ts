import type { ColorSpace } from '@x/core';
import { defined } from './shape';

type Names<Field extends keyof ColorSpace> = Record<number, ColorSpace[Field]>;

// The code points of ITU-T H.273.
const PRIMARIES: Names<'primaries'> = { 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m', 9: 'bt2020', 12: 'smpte432' };
const TRANSFERS: Names<'transfer'> = {
  1: 'bt709',
  6: 'smpte170m',
  8: 'linear',
  13: 'iec61966-2-1',
  16: 'pq',
  18: 'hlg',
};
const MATRICES: Names<'matrix'> = { 0: 'rgb', 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m', 9: 'bt2020-ncl' };

/** The colour space that code points name. Those we have no name for stay unspecified. */
export function colorSpaceOf(primaries = 2, transfer = 2, matrix = 2, fullRange?: boolean): ColorSpace {
  return defined({
    primaries: PRIMARIES[primaries],
    transfer: TRANSFERS[transfer],
    matrix: MATRICES[matrix],
    fullRange,
  });
}

/** The code points of the primaries, transfer and matrix; 2 is unspecified. */
export function codePointsOf({ primaries, transfer, matrix }: ColorSpace): number[] {
  const code = (names: object, name?: string): number =>
    Number(Object.entries(names).find(([, each]) => each === name)?.[0] ?? 2);
  return [code(PRIMARIES, primaries), code(TRANSFERS, transfer), code(MATRICES, matrix)];
}
