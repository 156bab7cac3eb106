// Exif and XMP, made true of pixels that have been turned upright.
import type { PictureInfo } from '@x/convert';
import type { Metadata } from 'sharp';
import type { Details } from './details';

const [ORIENTATION, EXIF_DIRECTORY, INTEROPERABILITY_DIRECTORY] = [0x112, 0x8769, 0xa005];
const [INTEROPERABILITY_INDEX, PIXEL_WIDTH, PIXEL_HEIGHT] = [1, 0xa002, 0xa003];
/** Description, make, model, date, artist, copyright, and the Exif and GPS directories. */
const DESCRIPTIVE_TAGS = [0x10e, 0x10f, 0x110, 0x132, 0x13b, 0x8298, EXIF_DIRECTORY, 0x8825];
const ENTRY_BYTES = 12;
/** Where an entry's value begins, after its tag, type and count. */
const VALUE = 8;

/** The entries of the directory that the first four bytes of `pointer` lead to, as views, by their tags. */
function directory(tiff: Buffer, pointer: Buffer | undefined): Map<number, Buffer> {
  const read = (bytes: Buffer, at: number, size: number): number =>
    at + size > bytes.length ? 0 : tiff[0] === 0x49 ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  const entries = new Map<number, Buffer>();
  const start = pointer ? read(pointer, 0, 4) : 0;
  const end = Math.min(tiff.length, start && start + 2 + ENTRY_BYTES * read(tiff, start, 2));
  for (let at = start + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES)
    entries.set(read(tiff, at, 2), tiff.subarray(at, at + ENTRY_BYTES));
  return entries;
}

function uprightExif(block: Buffer, sideways: boolean): { exif?: Buffer; isAdobeRgb?: boolean } {
  const tiff = Buffer.from(block.subarray(block.toString('latin1', 0, 4) === 'Exif' ? 6 : 0));
  if (!/^(II\*\0|MM\0\*)/.test(tiff.toString('latin1', 0, 4))) return {};
  const main = directory(tiff, tiff.subarray(4));
  const details = directory(tiff, main.get(EXIF_DIRECTORY)?.subarray(VALUE));
  const standard = directory(tiff, details.get(INTEROPERABILITY_DIRECTORY)?.subarray(VALUE));
  main.get(ORIENTATION)?.set(tiff[0] === 0x49 ? [1, 0, 0, 0] : [0, 1, 0, 0], VALUE);
  const [width, height] = [PIXEL_WIDTH, PIXEL_HEIGHT].map((tag) => details.get(tag)?.subarray(2));
  if (sideways && width && height) {
    const kept = Buffer.from(width);
    width.set(height);
    height.set(kept);
  }
  return {
    exif: [...main.keys()].some((tag) => tag !== ORIENTATION) ? tiff : undefined,
    isAdobeRgb: standard.get(INTEROPERABILITY_INDEX)?.toString('latin1', VALUE, VALUE + 3) === 'R03',
  };
}

/** A TIFF file has Exif's tags among those of its pixels, and sharp does not hand them over. */
export function tiffDetails(file: Buffer): Details {
  const isBigTiff = file.subarray(2, 4).includes(0x2b);
  const tags = directory(file, isBigTiff ? undefined : file.subarray(4));
  const isDescribed = DESCRIPTIVE_TAGS.some((tag) => tags.has(tag));
  return { omissions: isDescribed ? ['its TIFF tags, such as camera, date, author or location'] : [] };
}

function uprightXmp(xmp: Buffer): Buffer {
  const reset = xmp.toString('latin1').replace(/(tiff:Orientation\s*(?:=\s*["']|>)\s*)[2-8]/g, '$11');
  return Buffer.from(reset, 'latin1');
}

/** The metadata that can be kept, and the names of that which cannot. */
export function readMetadata(header: Metadata): PictureInfo & { omissions: string[] } {
  const { exif, isAdobeRgb } = header.exif ? uprightExif(header.exif, (header.orientation ?? 1) > 4) : {};
  const omissions = [
    isAdobeRgb && !header.icc && "the camera's mark of Adobe RGB; the colours are taken as sRGB, as browsers take them",
    header.iptc && 'its IPTC metadata',
    header.comments?.some(({ keyword }) => !/^(XML:com.adobe.xmp|Raw profile type (exif|xmp))/.test(keyword)) &&
      'its text comments',
  ].filter((omission) => typeof omission === 'string');
  return { exif, xmp: header.xmp && uprightXmp(header.xmp), omissions };
}
