import { cicpDetails, SRGB_PRIMARIES } from './cicp';
import type { Details } from './details';
import { displayProfile } from './icc';

export const SIGNATURE_BYTES = 8;
/** In IHDR's colour type. */
const HAS_COLOR = 2;
/** gAMA and cHRM count in these. */
const UNIT = 1e5;

export interface Chunk {
  type: string;
  body: Buffer;
}

/** The last may be cut short. */
export function pngChunks(file: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE_BYTES; at + 8 <= file.length && chunks.at(-1)?.type !== 'IEND';) {
    const end = at + 8 + file.readUInt32BE(at);
    chunks.push({ type: file.toString('latin1', at + 4, at + 8), body: file.subarray(at + 8, end) });
    at = end + 4;
  }
  return chunks;
}

/** As in Chromium, cHRM counts only beside gAMA, and a gamma near 2.2 alone means sRGB. */
function gammaProfile(gama: Buffer, chrm: Buffer | undefined, grey: boolean): Buffer | undefined {
  const gamma = UNIT / gama.readUInt32BE(0);
  if (!chrm && Math.abs(2.2 / gamma - 1) < 0.05) return undefined;
  const xy = chrm ? Array.from({ length: 8 }, (_, i) => chrm.readUInt32BE(4 * i) / UNIT) : SRGB_PRIMARIES;
  return displayProfile([gamma], grey ? undefined : xy);
}

/** Of the chunks that describe colour, cICP goes first, then iCCP, sRGB, and gAMA with cHRM. */
export function pngDetails(chunks: Chunk[], hasProfile: boolean): Details {
  const find = (name: string, length?: number): Buffer | undefined =>
    chunks.find(({ type, body }) => type === name && body.length === (length ?? body.length))?.body;
  const [cicp, gama] = [find('cICP', 4), find('gAMA', 4)];
  const omissions = (find('mDCV') ?? find('cLLI')) ? ['its HDR mastering display and light levels'] : [];
  if (cicp) {
    const details = cicpDetails(cicp[0], cicp[1]);
    if (!cicp[3]) omissions.push('its tag of limited range; contrast may shift');
    return { ...details, omissions: [...details.omissions, ...omissions] };
  }
  if (find('iCCP') && !hasProfile) omissions.push('its ICC colour profile, which is damaged');
  if (hasProfile || find('sRGB') || !gama) return { omissions };
  return { iccProfile: gammaProfile(gama, find('cHRM', 32), !(chunks[0].body[9] & HAS_COLOR)), omissions };
}
