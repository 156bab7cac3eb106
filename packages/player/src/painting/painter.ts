import { convertFrame, packFrame, type ColorSpace, type Frame } from '@x/core';
import { toImageData } from '@x/core/browser';
import { webglPainter } from './webgl';

/** Draws frames at their own size, one canvas pixel for each of theirs. */
export type Painter = (frame: Frame) => void;

function canvasPainter(context: CanvasRenderingContext2D): Painter {
  let buffer = new Uint8Array();
  return (frame) => {
    const size = 4 * frame.width * frame.height;
    if (buffer.length !== size) buffer = new Uint8Array(size);
    context.putImageData(toImageData(convertFrame(frame, { format: 'RGBA', buffer })), 0, 0);
  };
}

/** Whether colours lie beyond sRGB's, so that showing the samples as they are would look wrong. */
function isWide({ primaries, transfer }: ColorSpace): boolean {
  return (
    primaries === 'bt2020' ||
    primaries === 'smpte432' ||
    transfer === 'pq' ||
    transfer === 'hlg' ||
    transfer === 'linear'
  );
}

/** Leaves the colours to the browser, which maps them to the screen's as it does for its own videos. */
function browserPainter(context: CanvasRenderingContext2D): Painter {
  return (frame) => {
    const planar = convertFrame(frame, { format: frame.format === 'I420' ? 'I420' : 'I444' });
    const { width, height, format, colorSpace } = planar;
    const { matrix = 'smpte170m', primaries = 'bt709', transfer = 'bt709', fullRange = false } = colorSpace;
    const init = {
      format,
      codedWidth: width,
      codedHeight: height,
      timestamp: 0,
      colorSpace: { matrix, primaries, transfer, fullRange },
    };
    const picture = new VideoFrame(packFrame(planar), init as VideoFrameBufferInit);
    context.drawImage(picture, 0, 0);
    picture.close();
  };
}

/** What a painter is made for. */
export interface PainterOptions {
  /** Use WebGL if it is there. */
  webgl: boolean;
  /** A canvas without alpha is quicker to composite. */
  alpha: boolean;
  /** Of the frames. With it, wide gamut and HDR are mapped to the screen where the browser has WebCodecs. */
  colorSpace?: ColorSpace;
}

/** A painter for 8-bit frames with packed planes. The canvas's `data-painter` says which kind it is. */
export function createPainter(canvas: HTMLCanvasElement, { webgl, alpha, colorSpace = {} }: PainterOptions): Painter {
  const isManaged = !alpha && isWide(colorSpace) && typeof VideoFrame === 'function';
  const options = { alpha, premultipliedAlpha: false, preserveDrawingBuffer: true, antialias: false, depth: false };
  const gl = webgl && !isManaged ? (canvas.getContext('webgl', options) as WebGLRenderingContext | null) : null;
  const context = (settings: CanvasRenderingContext2DSettings): CanvasRenderingContext2D =>
    canvas.getContext('2d', settings) as CanvasRenderingContext2D;
  const draw = gl
    ? webglPainter(gl)
    : isManaged
      ? browserPainter(context({ alpha, colorSpace: 'display-p3' }))
      : canvasPainter(context({ alpha }));
  canvas.dataset.painter = gl ? 'webgl' : isManaged ? 'browser' : '2d';
  return (frame) => {
    if (canvas.width !== frame.width || canvas.height !== frame.height)
      [canvas.width, canvas.height] = [frame.width, frame.height];
    draw(frame);
  };
}
