import type { Details } from './details';

const [START_OF_SCAN, APP2] = [0xda, 0xe2];
const END_OF_IMAGE = Buffer.of(0xff, 0xd9);
/** How Ultra HDR, ISO 21496 and Apple mark a gain map. */
const GAIN_MAP_MARKS = ['ns.adobe.com/hdr-gain-map', 'urn:iso:std:iso:ts:21496', 'aux:hdrgainmap'];

/** The segments before the first scan, each with its marker, and the rest of the file. */
function split(file: Buffer): { segments: Buffer[]; rest: Buffer } {
  const segments = [file.subarray(0, 2)];
  let at = 2;
  while (at + 4 <= file.length && !(file[at] === 0xff && file[at + 1] === START_OF_SCAN)) {
    const hasLength =
      file[at] === 0xff && file[at + 1] >= 0xc0 && file[at + 1] < 0xff && (file[at + 1] & 0xf8) !== 0xd0;
    if (hasLength) segments.push(file.subarray(at, (at += 2 + file.readUInt16BE(at + 2))));
    else at++;
  }
  return { segments, rest: file.subarray(at) };
}

/** The file without stray bytes between its segments, and sure to have an end marker. Neither fault loses a pixel. */
export function tidyJpeg(file: Buffer): Buffer {
  const { segments, rest } = split(file);
  return Buffer.concat([...segments, rest, END_OF_IMAGE]);
}

export function jpegDetails(file: Buffer): Details {
  const { segments } = split(file);
  const omissions = [];
  if (segments.some((segment) => segment[1] === APP2 && segment.toString('latin1', 4, 8) === 'MPF\0')) {
    const isGainMap = GAIN_MAP_MARKS.some((mark) => file.includes(mark));
    omissions.push(isGainMap ? 'its HDR gain map' : 'its further pictures (MPF), such as a preview or a gain map');
  }
  if (segments.some((segment) => segment.includes('MotionPhoto') || segment.includes('MicroVideo')))
    omissions.push('the video of its motion photo');
  return { omissions };
}
