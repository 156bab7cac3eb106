import { invalidData } from '@x/core';
import { crc32, inflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { exifOrientation } from './orientation';
import { decodeWith, type ParsedPicture } from './picture';
import { unfilterRows } from './png-filters';

const SIGNATURE_BYTES = 8;
const MAX_PROFILE_BYTES = 2 ** 24;
/** Samples a pixel, by colour type. */
const CHANNELS = [1, 0, 3, 1, 2, 0, 4];
/** Deflate shrinks nothing by more than this. */
const MAX_DEFLATE_RATIO = 1032;

interface Chunk {
  type: string;
  body: Buffer;
  start: number;
  end: number;
}

function* chunks(file: Buffer): Generator<Chunk> {
  for (let at = SIGNATURE_BYTES; at + 12 <= file.length;) {
    const end = at + 12 + file.readUInt32BE(at);
    const type = file.toString('latin1', at + 4, at + 8);
    yield { type, body: file.subarray(at + 8, end - 4), start: at, end };
    at = type === 'IEND' ? Infinity : end;
  }
}

function inflateProfile(iccp: Buffer): Buffer | undefined {
  try {
    return inflateSync(iccp.subarray(iccp.indexOf(0) + 2), { maxOutputLength: MAX_PROFILE_BYTES });
  } catch {
    return undefined;
  }
}

/** Also a check: pngjs pads data that is too short with whatever is in memory, and inflates interlaced data without a bound. */
function inflatePictureData(header: Buffer, all: Chunk[]): Buffer {
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  const rows = height * (1 + Math.ceil((width * header[8] * CHANNELS[header[9]]) / 8));
  const compressed = Buffer.concat(all.flatMap(({ type, body }) => (type === 'IDAT' ? [body] : [])));
  if (compressed.length * MAX_DEFLATE_RATIO < rows) throw new Error(`too little data for ${width}x${height}`);
  // Interlacing adds at most a filter byte and a byte of padding to each of less than two rows a row.
  const maxOutputLength = rows + 4 * height + 2 ** 16;
  const data = inflateSync(compressed, { maxOutputLength, chunkSize: maxOutputLength });
  if (data.length < rows) throw new Error(`${data.length} of ${rows} bytes of picture data`);
  return data;
}

/** Whether it is a sound file for `unfilterRows`, with no chunk that could change its pixels. */
function isUsual(file: Buffer, header: Buffer, all: Chunk[]): boolean {
  const [bitDepth, colorType, ...methods] = header.subarray(8);
  const isHarmless = ({ type, start, end }: Chunk): boolean =>
    /^(IHDR|IDAT|IEND|(?!tRNS)[a-z].*)$/.test(type) &&
    end <= file.length &&
    // Node 21 and 22.0 lack crc32, and there pngjs reads the file.
    crc32?.(file.subarray(start + 4, end - 4)) === file.readUInt32BE(end - 4);
  const isWhole = all[0].type === 'IHDR' && all.at(-1)?.type === 'IEND';
  return bitDepth === 8 && CHANNELS[colorType] >= 3 && !methods.some(Boolean) && isWhole && all.every(isHarmless);
}

export function parsePng(file: Buffer): ParsedPicture {
  const all = [...chunks(file)];
  const find = (type: string): Buffer | undefined => all.find((chunk) => chunk.type === type)?.body;
  const [header, iccp, exif] = [find('IHDR'), find('iCCP'), find('eXIf')];
  if (header?.length !== 13) throw invalidData('the PNG file has no header');
  const iccProfile = iccp && inflateProfile(iccp);
  const picture: ParsedPicture = {
    width: header.readUInt32BE(0),
    height: header.readUInt32BE(4),
    bitDepth: header[8] === 16 ? 16 : 8,
    orientation: exif ? exifOrientation(exif) : 1,
    iccProfile,
    omissions: [
      ...(iccp && !iccProfile ? ['its ICC colour profile, which is damaged'] : []),
      ...(find('acTL') ? ['its animation, all but the first picture'] : []),
    ],
    decode: () =>
      decodeWith('PNG', picture, () => {
        const data = inflatePictureData(header, all);
        if (isUsual(file, header, all)) return unfilterRows(data, picture.width, picture.height, CHANNELS[header[9]]);
        // pngjs refuses bytes after the last chunk, which other readers ignore.
        return PNG.sync.read(file.subarray(0, all.at(-1)?.end), { skipRescale: header[8] === 16 }).data;
      }),
  };
  return picture;
}
