// Decides the layout in which frames are written, brings each frame to it, and says what that costs.
import { checkPictureSize, chromaShifts, convertFrame, hasAlpha, invalidOption } from '@x/core';
import { packedSize, reframe, scaleFrame, type Frame, type PictureLayout, type PixelFormat } from '@x/core';
import type { Job } from '../job';
import type { NoteCode } from '../notes';
import { chooseColors, isHd, isRgb } from './colors';

type Size = [width: number, height: number];

function chooseFormat(job: Job, { format }: PictureLayout): PixelFormat {
  const { formats } = job.codec ?? job.format.uncompressed;
  const { format: wanted, lossless } = job.options;
  if (wanted ?? formats.includes(format)) return wanted ?? format;
  const keepsChroma = format === 'I422' || format === 'I411' || (format === 'RGBA' && lossless);
  return keepsChroma && formats.includes('I444') ? 'I444' : formats[0];
}

function chooseDepth(job: Job, { bitDepth }: PictureLayout): number {
  const { bitDepths } = job.codec ?? job.format.uncompressed;
  return job.options.bitDepth ?? bitDepths.find((depth) => depth >= bitDepth) ?? bitDepths[bitDepths.length - 1];
}

/** The largest size with the picture's shape, in square pixels, that fits within `resize`. */
function scaledSize({ options, codec, source }: Job, frame: PictureLayout): Size {
  if (!options.resize) return [frame.width, frame.height];
  const { width: maxWidth = Infinity, height: maxHeight = Infinity } = options.resize;
  const { numerator = 1, denominator = 1 } = source.pixelAspect ?? {};
  const shownWidth = (frame.width * numerator) / denominator;
  const scale = Math.min(maxWidth / shownWidth, maxHeight / frame.height);
  const step = options.pad || options.crop ? 1 : (codec?.sizeStep ?? 1);
  const side = (exact: number, most: number): number =>
    step * Math.max(1, Math.min(Math.round(exact / step), Math.floor(most / step)));
  const size: Size = [side(shownWidth * scale, maxWidth), side(frame.height * scale, maxHeight)];
  checkPictureSize(...size, options.limits);
  return size;
}

function codedSize({ codec, options: { pad, crop }, say }: Job, [width, height]: Size): Size {
  const { sizeStep = 1, title } = codec ?? {};
  if (width % sizeStep === 0 && height % sizeStep === 0) return [width, height];
  const [w, h] = [width, height].map((side) => sizeStep * (crop ? Math.floor : Math.ceil)(side / sizeStep));
  if (!(pad || crop) || w * h === 0) {
    const advice = crop ? '`pad`' : '`pad` or `crop`';
    throw invalidOption(
      `${title} cannot hold ${width}x${height}: its sizes are multiples of ${sizeStep}. Add ${advice}`,
    );
  }
  say('size', `${width}x${height} is ${pad ? 'padded' : 'cropped'} to ${w}x${h}`);
  return [w, h];
}

function noteLosses({ format, codec, options: { lossless }, say }: Job, from: Frame, to: Frame): void {
  const samples = ({ format }: Frame): number =>
    format === 'I400' ? 0 : 2 ** -chromaShifts(format).reduce((a, b) => a + b);
  const inexact = (code: NoteCode, what: string): void =>
    say(code, lossless ? `${what}, so the result is not lossless` : what);
  if (to.format !== 'RGBA' && hasAlpha(from))
    inexact('alpha', `alpha is dropped, as ${(codec ?? format).title} video has none`);
  if (to.bitDepth < from.bitDepth)
    inexact('bit-depth', `the bit depth is reduced from ${from.bitDepth} to ${to.bitDepth}`);
  if (isRgb(from)) {
    if (!isRgb(to) && (lossless || !codec)) inexact('pixel-format', `RGB is converted to ${to.format} YUV`);
  } else if (samples(to) < samples(from)) {
    inexact('pixel-format', `chroma is reduced from ${from.format} to ${to.format}`);
  } else if (!isRgb(to)) {
    if (to.format !== from.format) say('pixel-format', `${from.format} is written as ${to.format}`);
  } else if (!from.colorSpace.matrix && from.format !== 'I400' && isHd(from)) {
    const advice = 'HD video often needs `colorSpace.matrix` bt709';
    say('color', `the input names no colour matrix and is taken as BT.601, as FFmpeg does; ${advice}`);
  }
}

/** Returns a function that gives each frame the layout of the first, valid until its next call. */
export function frameFitter(job: Job, first: PictureLayout): (frame: Frame) => Frame {
  const { options, say } = job;
  const { simd } = options;
  // The AVIF encoder makes YUV of RGBA itself, so that it can keep alpha. Lossless, it keeps no other matrix or range.
  const { matrix, fullRange } = (options.lossless && options.colorSpace) || {};
  const keepsRgba = job.format.name === 'avif' && first.format === 'RGBA' && !matrix && fullRange === undefined;
  const format = keepsRgba ? 'RGBA' : chooseFormat(job, first);
  const layout = { format, bitDepth: chooseDepth(job, first), colorSpace: chooseColors(job, first, format) };
  // A bare .yuv file has no header that a change of size would contradict.
  const fixedSize = job.format.name === 'yuv' ? undefined : scaledSize(job, first);
  const firstSize = `${first.width}x${first.height}`;
  let buffer = new Uint8Array();
  return (frame) => {
    const size = fixedSize ?? scaledSize(job, frame);
    const own = `${frame.width}x${frame.height}`;
    if (fixedSize && own !== firstSize)
      say('size', `frames of ${own} are scaled to the first frame's ${size.join('x')}`);
    const sized = reframe(scaleFrame(frame, ...size, simd), ...codedSize(job, size));
    const bytes = packedSize({ ...sized, ...layout });
    if (buffer.length !== bytes) buffer = new Uint8Array(bytes);
    const fitted = convertFrame(sized, { ...layout, simd, buffer });
    noteLosses(job, frame, fitted);
    return fitted;
  };
}
