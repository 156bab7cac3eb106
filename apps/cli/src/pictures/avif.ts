import { cicpDetails, UNSPECIFIED } from './cicp';
import type { Details } from './details';

/** A full box has a version and flags before its content. */
const FULL = 4;

function* boxes(bytes: Buffer): Generator<[type: string, body: Buffer]> {
  for (let at = 0, size; at + 8 <= bytes.length && (size = bytes.readUInt32BE(at)) >= 8; at += size)
    yield [bytes.toString('latin1', at + 4, at + 8), bytes.subarray(at + 8, at + size)];
}

function find(bytes: Buffer, name: string): Buffer {
  for (const [type, body] of boxes(bytes)) if (type === name) return body;
  return Buffer.alloc(0);
}

/** libvips reads no tracks, and fails where there are some. So this copy has only the file's still picture. */
export function withoutTracks(file: Buffer): Buffer {
  if (!find(file, 'ftyp').includes('avis')) return file;
  const copy = Buffer.from(file);
  const brands = find(copy, 'ftyp');
  brands.write(brands.toString('latin1').replace(/avis|msf1/g, 'avif'), 'latin1');
  const movie = find(copy, 'moov');
  if (movie.length > 0) copy.write('free', movie.byteOffset - copy.byteOffset - 4);
  return copy;
}

/** Writers put the primary picture's properties first. */
export function avifDetails(file: Buffer, hasProfile: boolean): Details {
  const properties = [...boxes(find(find(find(file, 'meta').subarray(FULL), 'iprp'), 'ipco'))];
  const [, nclx] =
    properties.find(([type, body]) => type === 'colr' && body.length > 8 && body.toString('latin1', 0, 4) === 'nclx') ??
    [];
  const [primaries, transfer] = [4, 6].map((at) => nclx?.readUInt16BE(at) ?? UNSPECIFIED);
  const details = hasProfile ? { omissions: [] } : cicpDetails(primaries, transfer);
  const brands = find(file, 'ftyp');
  const omissions: string[] = details.omissions;
  if (brands.includes('avis')) omissions.push('its animation, of which only the first picture is decoded');
  if (brands.includes('tmap')) omissions.push('its HDR gain map');
  if (properties.some(([type]) => type === 'mdcv' || type === 'clli'))
    omissions.push('its HDR mastering display and light levels');
  return details;
}
