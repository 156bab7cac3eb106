import { createFrame, type Frame } from '@x/core';

/** The pixels of anything that a canvas can draw, as sRGB. */
export function drawnFrame(image: CanvasImageSource, width: number, height: number): Frame {
  const context = new OffscreenCanvas(width, height).getContext('2d', {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
  context.drawImage(image, 0, 0, width, height);
  const colorSpace = { primaries: 'bt709', transfer: 'iec61966-2-1', matrix: 'rgb', fullRange: true } as const;
  return createFrame({ width, height, format: 'RGBA', colorSpace }, context.getImageData(0, 0, width, height).data);
}
