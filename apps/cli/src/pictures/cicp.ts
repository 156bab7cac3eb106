// The code points of ITU-T H.273, as PNG's cICP chunk and AVIF's colr box carry them.
import type { ColorSpace } from '@x/core';
import type { Details } from './details';
import { displayProfile, type Chromaticities, type Curve } from './icc';

type Table<T> = Record<number, T | undefined>;

export const UNSPECIFIED = 2;
const D65 = [0.3127, 0.329];
export const SRGB_PRIMARIES = [...D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06];
const SRGB_CURVE = [2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045];
const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];

const PRIMARIES: Table<[ColorSpace['primaries'], Chromaticities]> = {
  1: ['bt709', SRGB_PRIMARIES],
  2: ['bt709', SRGB_PRIMARIES],
  4: [undefined, [0.31, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08]],
  5: ['bt470bg', [...D65, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06]],
  6: ['smpte170m', [...D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07]],
  7: ['smpte170m', [...D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07]],
  8: [undefined, [0.31, 0.316, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049]],
  9: ['bt2020', [...D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046]],
  11: [undefined, [0.314, 0.351, ...P3]],
  12: ['smpte432', [...D65, ...P3]],
  22: [undefined, [...D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077]],
};

const TRANSFERS: Table<[ColorSpace['transfer'], Curve?]> = {
  1: ['bt709'],
  2: ['iec61966-2-1', SRGB_CURVE],
  4: [undefined, [2.2]],
  5: [undefined, [2.8]],
  6: ['smpte170m'],
  8: ['linear', [1]],
  13: ['iec61966-2-1', SRGB_CURVE],
  14: ['bt709'],
  15: ['bt709'],
  16: ['pq'],
  18: ['hlg'],
};

/** The colours as tags where frames have names for both, and otherwise as a profile. */
export function cicpDetails(primariesCode: number, transferCode: number): Details {
  const [primaries, xy] = PRIMARIES[primariesCode] ?? [];
  const [transfer, curve] = TRANSFERS[transferCode] ?? [];
  if (primaries && transfer) return { colorSpace: { primaries, transfer }, omissions: [] };
  if (xy && curve) return { iccProfile: displayProfile(curve, xy), omissions: [] };
  const lost = [!primaries && `primaries ${primariesCode}`, !transfer && `transfer ${transferCode}`].filter(Boolean);
  return {
    colorSpace: { primaries: primaries ?? 'bt709', transfer: transfer ?? 'iec61966-2-1' },
    omissions: [`its colour tag of ${lost.join(' and ')}; colours may shift`],
  };
}
