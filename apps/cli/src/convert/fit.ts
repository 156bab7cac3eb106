// Decides the layout in which frames are written, brings each frame to it, and says what that costs.
import { chromaShifts, convertFrame, hasAlpha, packedSize, reframe, resizeFrame } from '@x/core';
import type { ColorSpace, Frame, PictureLayout, PixelFormat } from '@x/core';
import { findCodec } from '../codecs';
import { usageError } from '../failure';
import { flaggedColorSpace } from '../flags';
import type { Job } from './job';

const RAW_FORMATS: Record<string, PixelFormat[] | undefined> = {
  Y4M: ['I420', 'I422', 'I444', 'I411', 'I400'],
  'raw YUV': ['I420', 'I422', 'I444', 'I411', 'I410', 'I400'],
};
/** The depths that Y4M readers know. */
const RAW_DEPTHS = [8, 9, 10, 12, 14, 16];

const isRgb = ({ format, colorSpace }: PictureLayout): boolean => format === 'RGBA' || colorSpace.matrix === 'rgb';
const isFullRange = ({ format, colorSpace }: PictureLayout): boolean => colorSpace.fullRange ?? format === 'I400';
const isBt601 = ({ matrix }: ColorSpace): boolean => !matrix || matrix === 'smpte170m' || matrix === 'bt470bg';
/** Players disagree about untagged video from this size up: FFmpeg takes it as BT.601, most others as BT.709. */
const isHd = ({ width, height }: PictureLayout): boolean => width >= 1280 || height > 576;

function chooseFormat({ target, codec, flags }: Job, { format }: Frame): PixelFormat {
  const formats = findCodec(codec)?.formats ?? RAW_FORMATS[target.title] ?? ['RGBA'];
  if (flags.format && !formats.includes(flags.format)) {
    throw usageError(`--format ${flags.format} does not fit this output, which takes ${formats.join(', ')}`);
  }
  if (flags.format ?? formats.includes(format)) return flags.format ?? format;
  const keepsChroma = format === 'I422' || format === 'I411' || (format === 'RGBA' && flags.lossless);
  return keepsChroma && formats.includes('I444') ? 'I444' : formats[0];
}

function chooseDepth({ target, codec, flags }: Job, { bitDepth }: Frame): number {
  const coded = findCodec(codec)?.maxBitDepth === 10 ? [8, 10] : [8];
  const depths = target.title === 'PNG' ? [8, 16] : RAW_FORMATS[target.title] ? RAW_DEPTHS : coded;
  if (flags.depth && !depths.includes(flags.depth)) {
    throw usageError(`--depth ${flags.depth} does not fit this output, which takes ${depths.join(' or ')} bits`);
  }
  return flags.depth ?? depths.find((depth) => depth >= bitDepth) ?? depths[depths.length - 1];
}

/** The matrix and range of the output: the input's where the file can say so, else those that readers assume. */
function chooseColors({ target, codec, flags, note }: Job, frame: Frame, format: PixelFormat): ColorSpace {
  if (format === 'RGBA') return {};
  const tags = target.tags ?? [];
  const assumed = { matrix: 'smpte170m', fullRange: format === 'I400' } as const;
  const exactRgb = flags.lossless && format === 'I444' && tags.length === 2 && !flags.matrix;
  const wanted: ColorSpace = isRgb(frame)
    ? { ...(exactRgb ? { matrix: 'rgb', fullRange: true } : assumed), ...flaggedColorSpace(flags) }
    : {
        matrix: frame.colorSpace.matrix,
        fullRange: frame.format === 'I400' && format !== 'I400' ? false : isFullRange(frame),
      };
  if (codec === 'av1' && !wanted.matrix && !isHd(frame)) wanted.matrix = assumed.matrix;

  const untold = [
    {
      tag: 'matrix',
      differs: format !== 'I400' && !isBt601(wanted),
      name: `the ${wanted.matrix} matrix`,
      usual: 'BT.601',
    },
    {
      tag: 'range',
      differs: wanted.fullRange !== assumed.fullRange,
      name: `${wanted.fullRange ? 'full' : 'limited'} range`,
      usual: `${assumed.fullRange ? 'full' : 'limited'} range`,
    },
  ] as const;
  for (const { tag, differs, name, usual } of untold) {
    if (!differs || tags.includes(tag)) continue;
    const keepSamples = codec === 'raw' || flags.lossless || isRgb(frame);
    note(
      `${target.title} cannot record ${name}; ${keepSamples ? 'readers will assume' : 'the samples are converted to'} ${usual}`,
    );
    if (!keepSamples)
      Object.assign(wanted, tag === 'matrix' ? { matrix: assumed.matrix } : { fullRange: assumed.fullRange });
  }
  // Y4M that said nothing of its range goes on saying nothing.
  const unchanged = codec === 'raw' && format === frame.format;
  return unchanged ? { matrix: wanted.matrix } : wanted;
}

function chooseSize({ codec, flags, note }: Job, { width, height }: Frame): [number, number] {
  const { sizeStep = 1, title } = findCodec(codec) ?? {};
  if (width % sizeStep === 0 && height % sizeStep === 0) return [width, height];
  const [w, h] = [width, height].map((side) => sizeStep * (flags.crop ? Math.floor : Math.ceil)(side / sizeStep));
  if (!(flags.pad || flags.crop) || w * h === 0) {
    throw usageError(
      `${title} cannot hold ${width}x${height}: its sizes are multiples of ${sizeStep}. Add --pad${flags.crop ? '' : ' or --crop'}`,
    );
  }
  note(`${width}x${height} is ${flags.pad ? 'padded' : 'cropped'} to ${w}x${h}`);
  return [w, h];
}

function noteLosses({ target, codec, flags, note }: Job, from: Frame, to: Frame): void {
  const samples = ({ format }: Frame): number =>
    format === 'I400' ? 0 : 2 ** -chromaShifts(format).reduce((a, b) => a + b);
  const inexact = (what: string): void => note(flags.lossless ? `${what}, so the result is not lossless` : what);
  if (to.format !== 'RGBA' && hasAlpha(from))
    inexact(`alpha is dropped, as ${findCodec(codec)?.title ?? target.title} video has none`);
  if (to.bitDepth < from.bitDepth) inexact(`the bit depth is reduced from ${from.bitDepth} to ${to.bitDepth}`);
  if (isRgb(from) && !isRgb(to) && (flags.lossless || codec === 'raw')) inexact(`RGB is converted to ${to.format} YUV`);
  else if (!isRgb(from) && samples(to) < samples(from))
    inexact(`chroma is reduced from ${from.format} to ${to.format}`);
  else if (!isRgb(from) && !isRgb(to) && to.format !== from.format) note(`${from.format} is written as ${to.format}`);
  if (!isRgb(from) && isRgb(to) && !from.colorSpace.matrix && from.format !== 'I400' && isHd(from)) {
    note(
      'the input names no colour matrix and is taken as BT.601, as FFmpeg does; HD video often needs --matrix bt709',
    );
  }
}

/**
 * Returns a function that gives each frame the layout of the first, valid until its next call. With `fixedSize` false,
 * sizes may differ.
 */
export function frameFitter(job: Job, first: Frame, fixedSize: boolean): (frame: Frame) => Frame {
  // The AVIF encoder makes YUV of RGBA itself, so that it can keep alpha.
  const avifRgba = job.target.title === 'AVIF' && first.format === 'RGBA' && !job.flags.matrix && !job.flags.range;
  const chosen = chooseFormat(job, first);
  const format = avifRgba ? 'RGBA' : chosen;
  const layout = { format, bitDepth: chooseDepth(job, first), colorSpace: chooseColors(job, first, format) };
  let buffer = new Uint8Array();
  return (frame) => {
    if (fixedSize && (frame.width !== first.width || frame.height !== first.height)) {
      job.note(
        `frames of ${frame.width}x${frame.height} are scaled to the first frame's ${first.width}x${first.height}`,
      );
      frame = resizeFrame(frame, first.width, first.height);
    }
    const sized = reframe(frame, ...chooseSize(job, frame));
    const size = packedSize({ ...sized, ...layout });
    if (buffer.length !== size) buffer = new Uint8Array(size);
    const fitted = convertFrame(sized, { ...layout, simd: job.flags.simd, buffer });
    noteLosses(job, frame, fitted);
    return fitted;
  };
}
