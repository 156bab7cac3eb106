import { createFrame, type Frame } from '@x/core';

const ORIENTATION_TAG = 0x112;

/** The orientation in an EXIF block that starts with its TIFF header; 1 if there is none or the block is damaged. */
export function exifOrientation(tiff: Uint8Array): number {
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const little = tiff[0] === 0x49;
  const directory = tiff.length < 8 ? Infinity : view.getUint32(4, little);
  const count = directory + 2 <= tiff.length ? view.getUint16(directory, little) : 0;
  for (let i = 0, at = directory + 2; i < count && at + 12 <= tiff.length; i++, at += 12) {
    const value = view.getUint16(at + 8, little);
    if (view.getUint16(at, little) === ORIENTATION_TAG && value >= 1 && value <= 8) return value;
  }
  return 1;
}

export function swapsSides(orientation: number): boolean {
  return orientation > 4;
}

/** Turns and mirrors an RGBA frame upright. */
export function orient(frame: Frame, orientation: number): Frame {
  if (orientation === 1) return frame;
  const swap = swapsSides(orientation);
  const upright = createFrame(swap ? { ...frame, width: frame.height, height: frame.width } : frame);
  const [{ data: from, stride }, { data: to }] = [frame.planes[0], upright.planes[0]];
  const column = [2, 3, 7, 8].includes(orientation) ? -4 : 4;
  const row = [3, 4, 6, 7].includes(orientation) ? -stride : stride;
  const origin = (column < 0 ? 4 * (frame.width - 1) : 0) + (row < 0 ? stride * (frame.height - 1) : 0);
  const [across, down] = swap ? [row, column] : [column, row];
  for (let y = 0, at = 0; y < upright.height; y++) {
    for (let x = 0, source = origin + y * down; x < upright.width; x++, source += across) {
      for (let channel = 0; channel < 4; channel++) to[at++] = from[source + channel];
    }
  }
  return upright;
}
