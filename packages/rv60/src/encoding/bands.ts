import { BORDER, type Geometry } from '../portable/geometry';
import type { FrameJob } from './job';

/** How many bands of its anchors a row of a job may predict from. */
export function bandsNeeded({ header, lead }: FrameJob, row: number): number {
  return Math.min(row + lead, (header.height + 63) >> 6);
}

/**
 * A band is the lines of a picture that become final when a row of superblocks is done, with their borders.
 * Returns the range of its luma bytes and that of its chroma bytes, relative to the picture's address.
 */
export function bandRanges(geometry: Geometry, row: number): [start: number, end: number][] {
  const lineAfter = (rows: number): number => {
    const lines = geometry.finalLines(rows);
    return lines === 0 ? -BORDER : lines === geometry.codedHeight ? lines + BORDER : lines;
  };
  const [top, bottom] = [lineAfter(row), lineAfter(row + 1)];
  return [
    [geometry.lumaAt(-BORDER, top), geometry.lumaAt(-BORDER, bottom)],
    [geometry.chromaAt(-BORDER, top), geometry.chromaAt(-BORDER, bottom)],
  ];
}
