import type { ColorSpace, PictureLayout, PixelFormat } from '@x/core';
import type { Job } from '../job';
import type { Say } from '../notes';
import type { OutputFormat } from '../output/formats';

export const isRgb = ({ format, colorSpace }: PictureLayout): boolean =>
  format === 'RGBA' || colorSpace.matrix === 'rgb';
/** Players disagree about untagged video from this size up: FFmpeg takes it as BT.601, most others as BT.709. */
export const isHd = ({ width, height }: PictureLayout): boolean => width >= 1280 || height > 576;
const isFullRange = ({ format, colorSpace }: PictureLayout): boolean => colorSpace.fullRange ?? format === 'I400';
const isBt601 = ({ matrix }: ColorSpace): boolean => !matrix || matrix === 'smpte170m' || matrix === 'bt470bg';

function defined(colorSpace: ColorSpace): ColorSpace {
  return Object.fromEntries(Object.entries(colorSpace).filter(([, value]) => value !== undefined));
}

/** A frame with the tags that the caller declares. For RGBA, a declared matrix and range are those of the output. */
export function retagged<Picture extends PictureLayout>(frame: Picture, declared: ColorSpace | undefined): Picture {
  if (!declared) return frame;
  const { primaries, transfer } = declared;
  const tags = defined(frame.format === 'RGBA' ? { primaries, transfer } : declared);
  return { ...frame, colorSpace: { ...frame.colorSpace, ...tags } };
}

/** Primaries and transfer are never converted, so those that readers do not assume are lost where there is no tag. */
function noteUntaggedLight({ title, tags }: OutputFormat, { primaries, transfer }: ColorSpace, say: Say): void {
  if (primaries && primaries !== 'bt709' && !tags.includes('primaries'))
    say('color', `${title} cannot record the ${primaries} primaries; colours may shift`);
  if (transfer && ['linear', 'pq', 'hlg'].includes(transfer) && !tags.includes('transfer'))
    say('color', `${title} cannot record the ${transfer} transfer; brightness and colours will be wrong`);
}

/** Names the tags that are lost when packets are copied as they are. */
export function noteUntaggedColors(
  output: OutputFormat,
  { format, colorSpace = {} }: Partial<PictureLayout>,
  say: Say,
): void {
  const { title, tags } = output;
  noteUntaggedLight(output, colorSpace, say);
  if (format === 'RGBA' || format === 'I400') return;
  if (!isBt601(colorSpace) && !tags.includes('matrix'))
    say('color', `${title} cannot record the ${colorSpace.matrix} matrix; readers will assume BT.601`);
  if (colorSpace.fullRange && !tags.includes('range'))
    say('color', `${title} cannot record full range; readers will assume limited range`);
}

/** The matrix and range of the output: the input's where the file can say so, else those that readers assume. */
export function chooseColors(job: Job, frame: PictureLayout, format: PixelFormat): ColorSpace {
  const { codec, options, say } = job;
  const { title, tags } = job.format;
  noteUntaggedLight(job.format, frame.colorSpace, say);
  if (format === 'RGBA') return {};
  const { matrix, fullRange } = options.colorSpace ?? {};
  const assumed = { matrix: 'smpte170m', fullRange: format === 'I400' } as const;
  const exactRgb =
    options.lossless && format === 'I444' && tags.includes('matrix') && tags.includes('range') && !matrix;
  const wanted: ColorSpace = isRgb(frame)
    ? { ...(exactRgb ? { matrix: 'rgb', fullRange: true } : assumed), ...defined({ matrix, fullRange }) }
    : {
        matrix: frame.colorSpace.matrix,
        fullRange: frame.format === 'I400' && format !== 'I400' ? false : isFullRange(frame),
      };
  if (codec?.name === 'av1' && !wanted.matrix && !isHd(frame)) wanted.matrix = assumed.matrix;

  const keepSamples = !codec || options.lossless || isRgb(frame);
  const outcome = keepSamples ? 'readers will assume' : 'the samples are converted to';
  const range = ({ fullRange }: ColorSpace): string => `${fullRange ? 'full' : 'limited'} range`;
  if (format !== 'I400' && !isBt601(wanted) && !tags.includes('matrix')) {
    say('color', `${title} cannot record the ${wanted.matrix} matrix; ${outcome} BT.601`);
    if (!keepSamples) wanted.matrix = assumed.matrix;
  }
  if (wanted.fullRange !== assumed.fullRange && !tags.includes('range')) {
    say('color', `${title} cannot record ${range(wanted)}; ${outcome} ${range(assumed)}`);
    if (!keepSamples) wanted.fullRange = assumed.fullRange;
  }
  // Y4M that said nothing of its range goes on saying nothing.
  return !codec && format === frame.format ? { matrix: wanted.matrix } : wanted;
}
