import { invalidOption } from './errors';
import { copyPlane, type Plane } from './plane';
import type { FrameReport } from './report';

/** Planar Y, Cb, Cr with the named subsampling (`I400` is luma alone), or one plane of straight-alpha `RGBA`. */
export type PixelFormat = 'I420' | 'I422' | 'I444' | 'I411' | 'I410' | 'I400' | 'RGBA';

/** What the sample values mean, in WebCodecs' words. A missing field is unspecified. */
export interface ColorSpace {
  primaries?: 'bt709' | 'bt470bg' | 'smpte170m' | 'bt2020' | 'smpte432';
  transfer?: 'bt709' | 'smpte170m' | 'iec61966-2-1' | 'linear' | 'pq' | 'hlg';
  /** Unspecified YUV is converted as BT.601. `rgb` in a planar frame means planes of G, B and R. */
  matrix?: 'rgb' | 'bt709' | 'bt470bg' | 'smpte170m' | 'bt2020-ncl';
  /** If unspecified, YUV is limited range and `I400` is full range, as FFmpeg takes them. RGBA is always full range. */
  fullRange?: boolean;
  /** Where subsampled chroma lies among its luma samples; `center` if unspecified. */
  chromaSiting?: 'center' | 'left' | 'topleft';
}

/** The geometry and meaning of a picture's samples. */
export interface PictureLayout {
  width: number;
  height: number;
  format: PixelFormat;
  /** 8 to 16. */
  bitDepth: number;
  colorSpace: ColorSpace;
}

/** A picture and its place in time. It is plain data, so it can be posted to a worker. */
export interface Frame extends PictureLayout {
  planes: Plane[];
  /** Presentation time in microseconds. */
  timestamp: number;
  /** In microseconds; 0 if unknown. */
  duration: number;
  /** How it was coded; only from a decoder with `inspect` on. */
  report?: FrameReport;
  /** What was damaged, if the decoder has painted over a part of this frame. */
  concealed?: string;
}

/** What {@link createFrame} needs; the rest has defaults. */
export type FrameInit = Pick<Frame, 'width' | 'height' | 'format'> &
  Partial<Pick<Frame, 'bitDepth' | 'colorSpace' | 'timestamp' | 'duration'>>;

const CHROMA_SHIFTS: Record<PixelFormat, readonly [number, number]> = {
  I420: [1, 1],
  I422: [1, 0],
  I444: [0, 0],
  I411: [2, 0],
  I410: [2, 2],
  I400: [0, 0],
  RGBA: [0, 0],
};

/** The log2 of the chroma subsampling, across and down. */
export function chromaShifts(format: PixelFormat): readonly [x: number, y: number] {
  if (!Object.hasOwn(CHROMA_SHIFTS, format)) throw invalidOption(`${format} is not a pixel format`);
  return CHROMA_SHIFTS[format];
}

/** The size and packed stride of each plane. Chroma sizes round up. */
export function planeSizes({ width, height, format }: FrameInit): Omit<Plane, 'data'>[] {
  const [shiftX, shiftY] = chromaShifts(format);
  const luma = { width, height, stride: format === 'RGBA' ? 4 * width : width };
  if (format === 'RGBA' || format === 'I400') return [luma];
  const chromaWidth = Math.ceil(width / (1 << shiftX));
  const chroma = { width: chromaWidth, height: Math.ceil(height / (1 << shiftY)), stride: chromaWidth };
  return [luma, chroma, chroma];
}

/** The bytes that a picture's planes take when packed one after another. */
export function packedSize(init: FrameInit): number {
  const samples = planeSizes(init).reduce((sum, { stride, height }) => sum + stride * height, 0);
  return (init.bitDepth ?? 8) > 8 ? 2 * samples : samples;
}

/** A frame with packed planes in one buffer: over `bytes` if given (little-endian above 8 bits), else zeroed. */
export function createFrame(init: FrameInit, bytes?: Uint8Array | Uint8ClampedArray): Frame {
  const { width, height, format, bitDepth = 8, colorSpace = {}, timestamp = 0, duration = 0 } = init;
  const size = packedSize(init);
  bytes ??= new Uint8Array(size);
  if (bytes.length < size) throw invalidOption(`${width}x${height} ${format} needs ${size} bytes, not ${bytes.length}`);
  if (bitDepth > 8 && bytes.byteOffset % 2) bytes = new Uint8Array(bytes);
  const View = bitDepth > 8 ? Uint16Array : format === 'RGBA' ? Uint8ClampedArray : Uint8Array;
  const buffer = bytes.buffer as ArrayBuffer;
  let offset = bytes.byteOffset;
  const planes = planeSizes(init).map((plane): Plane => {
    const data = new View(buffer, offset, plane.stride * plane.height);
    offset += data.byteLength;
    return { data, ...plane };
  });
  return { width, height, format, bitDepth, colorSpace, planes, timestamp, duration };
}

/** The frame's own bytes, if its planes lie packed one after another. */
function packedView(frame: Frame): Uint8Array | undefined {
  const { buffer, byteOffset } = frame.planes[0].data;
  let end = byteOffset;
  const packed = planeSizes(frame).every(({ stride, height }, i) => {
    const { data } = frame.planes[i];
    const follows = data.buffer === buffer && data.byteOffset === end && frame.planes[i].stride === stride;
    end += stride * height * data.BYTES_PER_ELEMENT;
    return follows;
  });
  return packed && end - byteOffset === packedSize(frame) && end <= buffer.byteLength
    ? new Uint8Array(buffer, byteOffset, end - byteOffset)
    : undefined;
}

/** A packed copy that shares no memory with `frame`. */
export function cloneFrame(frame: Frame): Frame {
  const view = packedView(frame);
  // An array that is made from another is not zeroed first.
  const copy = createFrame(frame, view && new Uint8Array(view));
  if (!view) frame.planes.forEach((plane, i) => copyPlane(plane, copy.planes[i], frame.format === 'RGBA' ? 4 : 1));
  return frame.report ? { ...copy, report: frame.report } : copy;
}

/** The planes packed one after another, as in a .yuv file. No copy is made if they already are. */
export function packFrame(frame: Frame): Uint8Array {
  return packedView(frame) ?? new Uint8Array(cloneFrame(frame).planes[0].data.buffer);
}
