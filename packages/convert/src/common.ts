// What both entries export alike.
export { simdAvailable } from '@x/core';
export { codecs, codecTitle } from './codecs';
export { DamageLog } from './damage';
export type {
  FrameRequest,
  FrameSource,
  Input,
  Media,
  OpenOptions,
  PictureCodec,
  PictureInfo,
  Selection,
  SoundRequest,
  SourceFrame,
} from './input/media';
export { expectedFrames } from './input/selection';
export type { Note, NoteCode } from './notes';
export type { Converted, ConvertOptions, JoinOptions, OutputDescription, OutputOptions } from './options';
export type { OutputName } from './output/formats';
export { suggestOutput } from './output/suggest';
export { describeOutput } from './plan';
