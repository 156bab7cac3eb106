import type { Source } from '@x/containers/lazy';
import type { Media } from './media';

const FILE_HEADER = 14;
const [V4_HEADER, V5_HEADER] = [108, 124];
/** Where a V5 header has its colour space, the gamma of red, and the place and size of its profile. */
const [COLOR_SPACE, GAMMA, PROFILE] = [56, 96, 112];
const [CALIBRATED, LINKED, EMBEDDED] = [0, 0x4c494e4b, 0x4d424544];

/** What the longer headers of a BMP file say of its colours. */
export async function bmpColors(source: Source): Promise<Pick<Media, 'iccProfile' | 'omissions'>> {
  const header = await source.read(FILE_HEADER, V5_HEADER);
  const view = new DataView(header.buffer, header.byteOffset, header.length);
  const field = (at: number): number => (at + 4 <= header.length ? view.getUint32(at, true) : 0);
  const space = field(0) >= V4_HEADER ? field(COLOR_SPACE) : undefined;
  if (space === LINKED) return { omissions: ['its ICC colour profile, which is in another file; colours may shift'] };
  if (space === CALIBRATED && field(GAMMA)) return { omissions: ['its primaries and gamma; colours may shift'] };
  if (space !== EMBEDDED || field(0) < V5_HEADER) return { omissions: [] };
  const [start, length] = [FILE_HEADER + field(PROFILE), field(PROFILE + 4)];
  const profile = start + length <= (source.size ?? 0) ? await source.read(start, length) : new Uint8Array();
  if (String.fromCharCode(...profile.subarray(16, 20)) === 'RGB ') return { iccProfile: profile, omissions: [] };
  return { omissions: ['its ICC colour profile, which is damaged'] };
}
