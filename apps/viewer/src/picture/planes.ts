import { copyPlane, createFrame, type Frame } from '@x/core';

/** The whole picture, one channel by its number, or Snow's wavelet bands. */
export type PlaneChoice = 'all' | 'bands' | number;

const BORDER = 72;

export function channelNames({ format, colorSpace }: Frame): string[] {
  if (format === 'RGBA') return ['R', 'G', 'B', 'A'];
  return format === 'I400' ? ['Y'] : colorSpace.matrix === 'rgb' ? ['G', 'B', 'R'] : ['Y', 'Cb', 'Cr'];
}

/** The value of each channel at a pixel. */
export function samplesAt({ format, planes, width, height }: Frame, x: number, y: number): number[] {
  if (format === 'RGBA') return [...planes[0].data.subarray(y * planes[0].stride + 4 * x).subarray(0, 4)];
  const inPlane = (position: number, full: number, part: number): number =>
    Math.floor(position / Math.ceil(full / part));
  return planes.map(
    (plane) => plane.data[inPlane(y, height, plane.height) * plane.stride + inPlane(x, width, plane.width)],
  );
}

/** The luma bands in the usual pyramid, the coarsest at the top left. */
function bandMosaic(frame: Frame): Frame {
  const mosaic = createFrame({ width: frame.width, height: frame.height, format: 'I400' });
  const [whole] = mosaic.planes;
  const bands = frame.report?.bands?.filter(({ plane }) => plane === 0) ?? [];
  const levels = 1 + Math.max(...bands.map(({ level }) => level));
  for (const { level, orientation, picture } of bands) {
    const [left, top] = [frame.width, frame.height].map((side, i) =>
      orientation[i] === 'H' ? Math.ceil(side / 2 ** (levels - level)) : 0,
    );
    const data = whole.data.subarray(top * whole.stride + left);
    copyPlane(picture, { ...whole, data });
    // Its first row and column give way to a border.
    data.fill(BORDER, 0, picture.width);
    for (let y = 0; y < picture.height; y++) data[y * whole.stride] = BORDER;
  }
  return mosaic;
}

/** The frame that shows a choice. A single plane is grey, with its values as they are. */
export function viewOf(frame: Frame, choice: PlaneChoice): Frame {
  if (choice === 'bands' && frame.report?.bands) return bandMosaic(frame);
  if (typeof choice !== 'number' || choice >= channelNames(frame).length) return frame;
  const { width, height, data } = frame.planes[frame.format === 'RGBA' ? 0 : choice];
  const grey = createFrame({ width, height, format: 'I400' });
  grey.planes[0].data.set(frame.format === 'RGBA' ? grey.planes[0].data.map((_, i) => data[4 * i + choice]) : data);
  return grey;
}
