import { convertFrame, packFrame, type Frame } from '@x/core';
import { webglPainter } from './webgl';

/** Draws frames at their own size, one canvas pixel for each of theirs. */
export type Painter = (frame: Frame) => void;

/** The frame as RGBA. If that takes a conversion, it goes into `buffer`. */
export function toImageData(frame: Frame, buffer?: Uint8Array): ImageData {
  const bytes = packFrame(convertFrame(frame, { format: 'RGBA', bitDepth: 8, buffer }));
  return new ImageData(new Uint8ClampedArray(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length), frame.width);
}

function canvasPainter(context: CanvasRenderingContext2D): Painter {
  let buffer = new Uint8Array();
  return (frame) => {
    const size = 4 * frame.width * frame.height;
    if (buffer.length !== size) buffer = new Uint8Array(size);
    context.putImageData(toImageData(frame, buffer), 0, 0);
  };
}

/**
 * A painter for 8-bit frames with packed planes: WebGL if asked for and available, and otherwise the 2D context.
 * A canvas without `alpha` is quicker to composite.
 */
export function createPainter(
  canvas: HTMLCanvasElement,
  { webgl, alpha }: { webgl: boolean; alpha: boolean },
): Painter {
  const options = { alpha, premultipliedAlpha: false, preserveDrawingBuffer: true, antialias: false, depth: false };
  const gl = webgl ? (canvas.getContext('webgl', options) as WebGLRenderingContext | null) : null;
  const draw = gl ? webglPainter(gl) : canvasPainter(canvas.getContext('2d', { alpha }) as CanvasRenderingContext2D);
  canvas.dataset.painter = gl ? 'webgl' : '2d';
  return (frame) => {
    if (canvas.width !== frame.width || canvas.height !== frame.height)
      [canvas.width, canvas.height] = [frame.width, frame.height];
    draw(frame);
  };
}
