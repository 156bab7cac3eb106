// What a track says beyond its samples is kept, applied to the pictures, or named as lost.
import { droppedFields, type TrackField, type VideoConfig, type VideoTrack } from '@x/containers/lazy';
import { codecTitle } from '../codecs';
import type { Media } from '../input/media';
import type { Job, Plan } from '../job';
import type { NoteCode, Say } from '../notes';
import { isSideways } from '../picture/upright';
import type { OutputFormat } from './formats';

type Describe = (video: VideoConfig) => string | false | undefined;

/** The colour and the timing are fitted to the output, and answered for there. */
type Fitted = 'primaries' | 'transfer' | 'matrix' | 'fullRange' | 'variableRate';

/** Each field in words, if it says anything. One that is added to a track does not compile until it is here. */
const FIELDS: Record<Exclude<TrackField, Fitted>, [NoteCode, Describe]> = {
  pixelAspect: [
    'pixel-aspect',
    ({ pixelAspect: aspect }) =>
      aspect &&
      aspect.numerator !== aspect.denominator &&
      `the pixel aspect ratio of ${aspect.numerator}:${aspect.denominator}`,
  ],
  fieldOrder: [
    'interlacing',
    ({ fieldOrder }) => fieldOrder && `the field order of the interlaced input (${fieldOrder})`,
  ],
  crop: ['size', ({ crop }) => crop && 'the crop'],
  rotation: ['orientation', ({ rotation }) => !!rotation && `the rotation by ${rotation} degrees`],
  flip: ['orientation', ({ flip }) => flip && 'the flip'],
  masteringDisplay: ['hdr', ({ masteringDisplay }) => masteringDisplay && 'the HDR mastering display'],
  contentLight: ['hdr', ({ contentLight }) => contentLight && 'the HDR content light level'],
  frameRate: ['timing', ({ frameRate }) => frameRate && 'the frame rate'],
  chromaSiting: [
    'color',
    ({ codec, format, colorSpace: { chromaSiting = 'center' } = {} }) =>
      chromaSiting !== 'center' &&
      codec !== 'av1' &&
      /^I4[12]/.test(format ?? '') &&
      `the chroma siting (${chromaSiting})`,
  ],
};

/** Names each field of a track that the output cannot record. */
export function noteDroppedFields({ container, title, still }: OutputFormat, video: VideoConfig, say: Say): void {
  const dropped: string[] = container ? droppedFields(container, video) : Object.keys(FIELDS);
  for (const [field, [code, describe]] of Object.entries(FIELDS)) {
    const lost = dropped.includes(field) && !(still && field === 'frameRate') && describe(video);
    if (lost) say(code, `${lost} is dropped, as ${title} output has none`);
  }
}

/** What still holds of a track once its frames are upright and resized. Not every player crops or turns, so we do. */
export function carriedFields(video: VideoTrack, { options }: Plan, say: Say): Job['source'] {
  const { crop, rotation, flip, masteringDisplay, contentLight } = video;
  let { pixelAspect, fieldOrder } = video;
  if (crop && Object.values(crop).some(Boolean)) say('size', 'the picture is cropped, as its track says');
  const turns = [rotation && `turned by ${rotation} degrees`, flip && 'flipped'].filter(Boolean);
  if (turns.length > 0) say('orientation', `the picture is ${turns.join(' and ')}, as its track says`);
  if (pixelAspect && isSideways(video))
    pixelAspect = { numerator: pixelAspect.denominator, denominator: pixelAspect.numerator };
  if (fieldOrder && (rotation || options.resize || (crop?.top ?? 0) % 2)) {
    say('interlacing', 'the interlaced input is written as progressive frames');
    fieldOrder = undefined;
  }
  return { pixelAspect, fieldOrder, masteringDisplay, contentLight };
}

/** Names the tracks and the tags that no output gets. */
export function noteOmissions({ tracks, metadata, omissions }: Media, kept: unknown[], say: Say): void {
  tracks.forEach((track, index) => {
    const kind = track.type === 'other' ? 'track' : `${track.type} track`;
    const number = tracks.filter(({ type }) => type === track.type).length > 1 ? ` ${index}` : '';
    if (!kept.includes(track)) say('track', `the ${kind}${number} (${codecTitle(track.codec)}) is left out`);
  });
  const tags = Object.keys(metadata).filter((key) => key !== 'encoder');
  if (tags.length > 0) say('metadata', `the metadata is left out: ${tags.join(', ')}`);
  for (const omission of omissions) say('omission', `left out of the input: ${omission}`);
}
