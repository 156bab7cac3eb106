// What each container takes and keeps. The muxers go by this table, and it holds no code of theirs.
import type { AudioConfig, ColorSpace } from '@x/core';
import { isUsable } from '../audio/track';
import { isSquare } from '../shape';
import type { VideoInit } from '../types';

/** A container that can be written. */
export type OutputContainer = 'mp4' | 'mov' | 'matroska' | 'webm' | 'avi' | 'realmedia' | 'ivf' | 'obu' | 'y4m' | 'bmp';

/** A part of a video track's meaning that a container may have no place for. */
export type TrackField =
  | Exclude<keyof VideoInit, 'codec' | 'width' | 'height' | 'description' | 'format' | 'bitDepth' | 'colorSpace'>
  | keyof ColorSpace;

interface Output {
  title: string;
  /** Lists of codec names. PCM goes by its sample format. */
  video: string;
  audio?: string;
  keeps: string;
}

const TIMING = 'frameRate variableRate';
const COLOUR = 'primaries transfer matrix fullRange';
const SHOWING = `${TIMING} ${COLOUR} pixelAspect crop rotation flip masteringDisplay contentLight`;
const WIDE_PCM = 's16 s24 s32 s16be s24be s32be f32 f64';

const OUTPUTS: Record<OutputContainer, Output> = {
  mp4: {
    title: 'MP4',
    video: 'av1',
    audio: `aac mp3 ac3 opus flac ${WIDE_PCM} f32be f64be`,
    keeps: `${SHOWING} fieldOrder`,
  },
  mov: {
    title: 'MOV',
    video: 'snow rv60 btic1h',
    audio: `aac mp3 ac3 alaw ulaw u8 s8 ${WIDE_PCM} f32be f64be`,
    keeps: `${SHOWING} fieldOrder`,
  },
  matroska: {
    title: 'Matroska',
    video: 'av1 snow rv60 rv40 rv30 btic1h',
    audio: `aac mp3 mp2 ac3 eac3 opus vorbis flac u8 ${WIDE_PCM}`,
    keeps: `${SHOWING} fieldOrder chromaSiting`,
  },
  webm: { title: 'WebM', video: 'av1', audio: 'opus vorbis', keeps: `${SHOWING} chromaSiting` },
  avi: {
    title: 'AVI',
    video: 'snow rv60 btic1h',
    audio: 'mp3 mp2 ac3 alaw ulaw u8 s16 s24 s32 f32 f64',
    keeps: 'frameRate pixelAspect fieldOrder',
  },
  realmedia: { title: 'RealMedia', video: 'rv60 rv40 rv30', audio: 'cook aac', keeps: TIMING },
  ivf: { title: 'IVF', video: 'av1', keeps: TIMING },
  obu: { title: 'an OBU stream', video: 'av1', keeps: '' },
  y4m: { title: 'Y4M', video: 'raw', keeps: 'frameRate pixelAspect fieldOrder fullRange chromaSiting' },
  bmp: { title: 'BMP', video: 'raw btic1h', keeps: '' },
};

const NEED_DESCRIPTION = 'aac cook opus vorbis flac';
/** AC-3 below this rate is RealNetworks' own variant, which other players do not know. */
const LOWEST_AC3_RATE = 32000;

/** Whether a field says something that a player would not assume. A new field does not compile until it is here. */
const MATTERS: Record<TrackField, (video: VideoInit, colour: ColorSpace) => unknown> = {
  frameRate: (video) => video.frameRate,
  variableRate: (video) => video.variableRate,
  pixelAspect: (video) => !isSquare(video.pixelAspect),
  fieldOrder: (video) => video.fieldOrder,
  crop: ({ crop }) => crop && Object.values(crop).some(Boolean),
  rotation: (video) => video.rotation,
  flip: (video) => video.flip,
  masteringDisplay: (video) => video.masteringDisplay,
  contentLight: (video) => video.contentLight,
  primaries: (_, colour) => colour.primaries,
  transfer: (_, colour) => colour.transfer,
  matrix: ({ format }, colour) => format !== 'RGBA' && format !== 'I400' && colour.matrix,
  fullRange: ({ format }, colour) => format !== 'RGBA' && colour.fullRange === (format !== 'I400'),
  chromaSiting: ({ format = 'I420' }, { chromaSiting = 'center' }) =>
    chromaSiting !== 'center' && !lists('RGBA I444 I400', format),
};

function lists(list: string | undefined, name: string | undefined): boolean {
  return list?.split(' ').includes(name ?? '') ?? false;
}

export function titleOf(container: OutputContainer): string {
  return OUTPUTS[container].title;
}

/** Whether a container's muxer takes video of this codec. */
export function takesVideo(container: OutputContainer, codec: string): boolean {
  return lists(OUTPUTS[container].video, codec);
}

/** Whether a container's muxer takes this sound as it is. */
export function takesAudio(container: OutputContainer, audio: AudioConfig): boolean {
  const { codec, sampleRate, sampleFormat, description, frameBytes } = audio;
  if (!isUsable(audio) || !Number.isInteger(sampleRate)) return false;
  if (lists(NEED_DESCRIPTION, codec) && !(description && description.length >= (codec === 'opus' ? 19 : 2)))
    return false;
  if (codec === 'ac3' && sampleRate < LOWEST_AC3_RATE) return false;
  if (container === 'realmedia' && (sampleRate > 0xffff || (codec === 'cook' && !frameBytes))) return false;
  return lists(OUTPUTS[container].audio, codec === 'pcm' ? sampleFormat : codec);
}

function keeps(container: OutputContainer, video: VideoInit, field: TrackField): boolean {
  // AV1 has its colour in its own sequence header.
  if (video.codec === 'av1' && lists(`${COLOUR} chromaSiting`, field)) return true;
  if (field === 'fieldOrder' && video.fieldOrder === 'mixed' && lists('avi y4m', container)) return false;
  if (field === 'chromaSiting' && container === 'y4m') {
    const { format = 'I420', bitDepth = 8, colorSpace } = video;
    return format === 'I420' ? bitDepth === 8 : colorSpace?.chromaSiting === 'left';
  }
  return lists(OUTPUTS[container].keeps, field);
}

/** The fields of a track that matter, and that a file in this container would lose. */
export function droppedFields(container: OutputContainer, video: VideoInit): TrackField[] {
  const fields = Object.keys(MATTERS) as TrackField[];
  return fields.filter((field) => MATTERS[field](video, video.colorSpace ?? {}) && !keeps(container, video, field));
}
