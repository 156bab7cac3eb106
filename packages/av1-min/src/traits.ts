import { unsupported, type EncoderTraits, type PictureLayout } from '@x/core';

/** What both the video and the picture encoder accept. */
export const AV1_TRAITS: EncoderTraits = {
  name: 'AV1',
  formats: ['I420', 'I444', 'I400'],
  bitDepths: [8, 10],
  qpRange: [1, 255],
  lossless: true,
};

/** Refuses a picture that the headers cannot describe, whatever the limits allow. */
export function checkSides({ width, height }: PictureLayout): void {
  if (Math.max(width, height) > 65536)
    throw unsupported(`AV1 has at most 65536 samples a side, not ${width}x${height}`);
}
