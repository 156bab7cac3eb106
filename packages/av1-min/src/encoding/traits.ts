import type { PictureLayout } from '@x/core';
import { invalidOption, unsupported, type EncoderTraits } from '@x/core/kit';
import { isFullRange, isSrgb } from '../syntax/sequence';

/** What both the video and the picture encoder accept. */
export const AV1_TRAITS: EncoderTraits = {
  name: 'AV1',
  formats: ['I420', 'I444', 'I400'],
  bitDepths: [8, 10],
  qpRange: [1, 255],
  lossless: true,
};

/** Refuses a size or colours that the headers cannot describe, whatever the limits allow. */
export function checkLayout(layout: PictureLayout): void {
  const { width, height, format, colorSpace } = layout;
  if (colorSpace.matrix === 'rgb' && format !== 'I444') throw invalidOption(`the rgb matrix needs I444, not ${format}`);
  if (isSrgb(layout) && !isFullRange(colorSpace)) throw invalidOption('AV1 has no limited-range sRGB');
  if (Math.max(width, height) > 65536)
    throw unsupported(`AV1 has at most 65536 samples a side, not ${width}x${height}`);
}
