// Checks the options against each other, before any input is read.
import { checkChoice, checkInteger, checkRange, invalidOption, type VideoCodec } from '@x/core';
import { codecs } from './codecs';
import type { Media } from './input/media';
import { checkSelection, expectedFrames } from './input/selection';
import type { Job, Plan } from './job';
import { listed } from './notes';
import type { ConvertOptions, JoinOptions, OutputDescription } from './options';
import { cannotHold, findFormat, type OutputFormat } from './output/formats';

type Name = keyof ConvertOptions;

const RATES: Name[] = ['quality', 'qp', 'bitrate', 'lossless'];
const NEED_ENCODER: Name[] = [
  'quality',
  'qp',
  'bitrate',
  'maxBitrate',
  'preset',
  'keyInterval',
  'reconstruction',
  'codecOptions',
];
const NEED_TIME: Name[] = ['bitrate', 'maxBitrate', 'keyInterval'];
const AVIF_OPTIONS = ['alpha', 'alphaQuality', 'tune'];
const NEED_VIDEO: Name[] = ['codec', 'resize', 'format', 'bitDepth', 'frameRate'];

const quoted = (name: string): string => `\`${name}\``;
const given = (options: ConvertOptions, names: Name[]): string[] =>
  names.filter((name) => options[name] !== undefined && options[name] !== false).map(quoted);

function encoders({ codecs: foreign = [] }: ConvertOptions): VideoCodec[] {
  return [...foreign, ...codecs].filter((codec): codec is VideoCodec => codec.type === 'video' && 'encoder' in codec);
}

/** Checks what `convert` and `join` have in common. */
export function checkOutput(options: JoinOptions): OutputFormat {
  const format = findFormat(options?.to);
  const { sink, sequence, audio, audioBitrate } = options;
  if (sink !== undefined && !(sink instanceof Object && ('write' in sink || 'getWriter' in sink)))
    throw invalidOption('`sink` must be a Sink, such as a fileSink, or a WritableStream');
  if (sequence && (sink || !format.still)) throw invalidOption('`sequence` is for a picture format, instead of `sink`');
  if (audioBitrate !== undefined) checkRange('`audioBitrate`', audioBitrate, 6000, 510_000);
  if (audio === false && audioBitrate) throw invalidOption('`audioBitrate` has no use when the sound is left out');
  return format;
}

function checkEncoding({ format, codec, options }: Plan): void {
  const rates = given(options, RATES);
  if (rates.length > 1) throw invalidOption(`${listed(rates)} exclude each other`);
  const own = Object.keys(options.codecOptions ?? {});
  const [unused] = codec ? [] : [...own.map((name) => quoted(`codecOptions.${name}`)), ...given(options, NEED_ENCODER)];
  if (unused) throw invalidOption(`${unused} needs an encoder, and this ${format.title} output is uncompressed`);
  if (!codec) return;
  if (options.lossless && !codec.lossless) {
    const others = encoders(options).flatMap(({ lossless, title }) => (lossless ? title : []));
    throw invalidOption(`${codec.title} has no lossless mode; ${listed(others)} have`);
  }
  const unknown = own.find((name) => !codec.options.includes(name));
  const known = codec.options.join(', ') || 'none for `codecOptions`';
  if (unknown) throw invalidOption(`${codec.title} has no option ${unknown}; it has ${known}`);
  if (!options.reconstruction) return;
  if (format.name === 'avif')
    throw invalidOption('`reconstruction` is for video; write .ivf or .obu to get it for a picture');
  planConversion({ ...options.reconstruction, codec: 'raw' });
}

function checkPictures(plan: Plan): void {
  const { format, bitDepth, resize, pad, crop, frameRate, colorSpace = {} } = plan.options;
  const { formats, bitDepths } = plan.codec ?? plan.format.uncompressed;
  if (format && !formats.includes(format))
    throw invalidOption(`\`format\` ${format} does not fit this output, which takes ${formats.join(', ')}`);
  if (bitDepth && !bitDepths.includes(bitDepth))
    throw invalidOption(
      `\`bitDepth\` ${bitDepth} does not fit this output, which takes ${bitDepths.join(' or ')} bits`,
    );
  if (pad && crop) throw invalidOption('`pad` and `crop` exclude each other');
  if (resize !== undefined) {
    const sides = [resize.width, resize.height].filter((side) => side !== undefined);
    if (sides.length === 0) throw invalidOption('`resize` must be an object with a width, a height or both');
    for (const side of sides) checkInteger('a side of `resize`', side, 1, 2 ** 31);
  }
  if (frameRate !== undefined) {
    const perSecond = frameRate instanceof Object ? frameRate.numerator / frameRate.denominator : frameRate;
    checkRange('`frameRate`', perSecond, 1e-6, 1e6);
  }
  const { matrix = 'bt709', primaries = 'bt709', transfer = 'bt709' } = colorSpace;
  checkChoice('`colorSpace.matrix`', matrix, ['rgb', 'bt709', 'bt470bg', 'smpte170m', 'bt2020-ncl']);
  checkChoice('`colorSpace.primaries`', primaries, ['bt709', 'bt470bg', 'smpte170m', 'bt2020', 'smpte432']);
  checkChoice('`colorSpace.transfer`', transfer, ['bt709', 'smpte170m', 'iec61966-2-1', 'linear', 'pq', 'hlg']);
}

function checkAnimation({ format, options }: Plan): void {
  const { animate, loops, sequence } = options;
  const [asked] = given(options, ['animate', 'loops']);
  if (asked && (format.name !== 'avif' || sequence)) throw invalidOption(`${asked} is for one AVIF file`);
  if (loops !== undefined && animate === false) throw invalidOption('`loops` has no use for a still picture');
  if (loops !== undefined && loops !== Infinity) checkInteger('`loops`', loops, 1, 2 ** 31 - 1);
}

/** The plan's format. AVIF is animated if that is asked for, and by default if the input is an animated picture. */
export function formatFor({ format, options }: Plan, media?: Media): OutputFormat {
  if (format.name !== 'avif' || options.sequence) return format;
  const moves = media?.loops !== undefined && expectedFrames(media.video, options) !== 1;
  return (options.animate ?? (moves || options.loops !== undefined))
    ? { ...format, still: false, timed: true }
    : format;
}

/** Names the options that AV1 takes, but not in this kind of file. */
export function noteUnusedOptions({ format, codec, options, say }: Job): void {
  if (codec?.name !== 'av1') return;
  const { still, name } = format;
  const isUnused = (option: string): boolean => (option === 'tune' ? !still : name !== 'avif');
  const own = Object.keys(options.codecOptions ?? {}).filter(
    (option) => AVIF_OPTIONS.includes(option) && isUnused(option),
  );
  const unused = [...given(options, still ? NEED_TIME : []), ...own.map((option) => quoted(`codecOptions.${option}`))];
  const kind = still ? 'a still picture' : name === 'avif' ? 'an animation' : 'video';
  for (const option of unused) say('option', `${option} has no effect on ${kind}`);
}

export function planConversion(options: ConvertOptions): Plan {
  const format = checkOutput(options);
  if (format.name === 'wav') {
    const [unused] = given(options, [...NEED_VIDEO, ...NEED_ENCODER, 'audioBitrate']);
    if (unused) throw invalidOption(`${unused} has no use for WAV, which is uncompressed sound`);
    if (options.audio === false) throw invalidOption('WAV holds only sound, so that cannot be left out');
  }
  const name = options.codec ?? format.codecs.at(0);
  if (name && !format.codecs.includes(name)) throw cannotHold(format, name, (each) => each.codecs.includes(name));
  const plan = { format, codec: encoders(options).find((codec) => codec.name === name), options };
  checkSelection(options);
  checkEncoding(plan);
  checkPictures(plan);
  checkAnimation(plan);
  return plan;
}

/**
 * Checks the options of a conversion as {@link convert} does, without any input, and says what it would write. With `media`
 * it also knows whether AVIF would be animated by default.
 */
export function describeOutput(options: ConvertOptions, media?: Media): OutputDescription {
  const plan = planConversion(options);
  const [format, codec] = [formatFor(plan, media), plan.codec];
  return { extension: format.name, mediaType: format.mediaType, title: (codec ?? format).title, still: !!format.still };
}
