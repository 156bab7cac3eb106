import type { VideoConfig } from '@x/containers/lazy';
import { chromaShifts, convertFrame, createFrame, planeSizes, type Frame, type Plane } from '@x/core';

type Geometry = Pick<VideoConfig, 'crop' | 'rotation' | 'flip'>;

/** A view of what a crop leaves, if it leaves anything. */
function cropped(frame: Frame, { left, top, right, bottom }: NonNullable<Geometry['crop']>): Frame {
  const size = { width: frame.width - left - right, height: frame.height - top - bottom };
  if (size.width < 1 || size.height < 1) return frame;
  const [shiftX, shiftY] = chromaShifts(frame.format);
  const planes = planeSizes({ ...frame, ...size }).map(({ width, height }, i): Plane => {
    const { data, stride } = frame.planes[i];
    const [x, y] = i > 0 ? [left >> shiftX, top >> shiftY] : [frame.format === 'RGBA' ? 4 * left : left, top];
    return { data: data.subarray(y * stride + x), width, height, stride };
  });
  return { ...frame, ...size, planes };
}

function turnPlane(from: Plane, to: Plane, channels: number, { rotation = 0, flip }: Geometry): void {
  const [right, bottom] = [(from.width - 1) * channels, (from.height - 1) * from.stride];
  // Where the result's first sample comes from, and the steps in the source along the result's rows and columns.
  const walks = {
    0: [0, channels, from.stride],
    90: [bottom, -from.stride, channels],
    180: [bottom + right, -channels, -from.stride],
    270: [right, from.stride, -channels],
  };
  const [corner, step, down] = walks[rotation];
  const [first, across] = flip ? [corner + step * (to.width - 1), -step] : [corner, step];
  const [source, { data }] = [from.data, to];
  for (let y = 0, out = 0; y < to.height; y++) {
    for (let x = 0, at = first + y * down; x < to.width; x++, at += across)
      for (let channel = 0; channel < channels; channel++) data[out++] = source[at + channel];
  }
}

export function isSideways({ rotation }: Geometry): boolean {
  return rotation === 90 || rotation === 270;
}

/** The frame as its track wants it shown: cropped, then turned, then flipped. */
export function upright(coded: Frame, geometry: Geometry): Frame {
  let frame = geometry.crop ? cropped(coded, geometry.crop) : coded;
  if (!geometry.rotation && !geometry.flip) return frame;
  const [shiftX, shiftY] = chromaShifts(frame.format);
  // No format has chroma that is reduced only from top to bottom.
  if (isSideways(geometry) && shiftX !== shiftY) frame = convertFrame(frame, { format: 'I444' });
  const [width, height] = isSideways(geometry) ? [frame.height, frame.width] : [frame.width, frame.height];
  const colorSpace = { ...frame.colorSpace };
  delete colorSpace.chromaSiting;
  const result = createFrame({ ...frame, width, height, colorSpace });
  result.planes.forEach((plane, i) => turnPlane(frame.planes[i], plane, frame.format === 'RGBA' ? 4 : 1, geometry));
  return result;
}
