import { invalidData, unsupported } from '@x/core';
import jpeg from 'jpeg-js';
import { exifOrientation } from './orientation';
import { decodeWith, type ParsedPicture } from './picture';

const [START_OF_SCAN, APP1, APP2] = [0xda, 0xe1, 0xe2];
/** Baseline, extended and progressive, all with Huffman coding. */
const READABLE_FRAMES = [0xc0, 0xc1, 0xc2];
const OTHER_FRAMES = [0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf];
const EXIF = 'Exif\0\0';
const ICC = 'ICC_PROFILE\0';

function* segments(file: Buffer): Generator<[marker: number, body: Buffer]> {
  for (let at = 2; at + 4 <= file.length;) {
    const marker = file[at + 1];
    if (file[at] !== 0xff || marker === 0xff) {
      at++;
      continue;
    }
    if (marker === START_OF_SCAN) return;
    const end = at + 2 + file.readUInt16BE(at + 2);
    yield [marker, file.subarray(at + 4, end)];
    at = end;
  }
}

export function parseJpeg(file: Buffer): ParsedPicture {
  let header: Buffer | undefined;
  let orientation = 1;
  const profile: Buffer[] = [];
  for (const [marker, body] of segments(file)) {
    const starts = (tag: string): boolean => body.toString('latin1', 0, tag.length) === tag;
    if (OTHER_FRAMES.includes(marker))
      throw unsupported('lossless, hierarchical and arithmetic-coded JPEG are not supported');
    if (READABLE_FRAMES.includes(marker)) header ??= body;
    if (marker === APP1 && starts(EXIF)) orientation = exifOrientation(body.subarray(EXIF.length));
    // A profile comes in numbered pieces.
    if (marker === APP2 && starts(ICC)) profile[body[ICC.length]] = body.subarray(ICC.length + 2);
  }
  if (!header || header.length < 6) throw invalidData('the JPEG file has no frame header');
  if (header[0] !== 8) throw unsupported(`${header[0]}-bit JPEG is not supported`);
  const [width, height] = [header.readUInt16BE(3), header.readUInt16BE(1)];
  // The library's own limits are tied to the size just read, which a second frame header must not exceed.
  const megapixels = (width * height) / 1e6;
  const options = {
    useTArray: true,
    maxResolutionInMP: megapixels + 1,
    maxMemoryUsageInMB: 64 + 48 * megapixels,
  } as const;
  const picture: ParsedPicture = {
    width,
    height,
    bitDepth: 8,
    orientation,
    iccProfile: profile.length > 0 ? Buffer.concat(profile.filter(Boolean)) : undefined,
    omissions: [],
    decode() {
      // Each 8x8 block takes at least one bit, so a small file cannot make us allocate for a huge picture.
      if ((width * height) / 64 > 8 * file.length)
        throw invalidData(`the JPEG file is too short for ${width}x${height}`);
      return decodeWith('JPEG', picture, () => jpeg.decode(file, options).data);
    },
  };
  return picture;
}
