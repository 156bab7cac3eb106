import { ByteReader } from '@x/bitio';
import { invalidOption, unsupported, type Rational } from '@x/core';
import { readObuHeader, SEQUENCE_HEADER } from '../av1/obu';
import { startsKeyFrame } from '../codec-tags';
import { unlessDamaged } from '../damage';
import { validCrop } from '../shape';
import { nearestFrameRate, ratio } from '../time';
import type { VideoConfig, VideoInit } from '../types';
import { takesVideo, titleOf, type OutputContainer } from './outputs';

function resolveFrameRate(rate: number | Rational): Rational {
  const exact = typeof rate === 'object' && ratio(rate.numerator, rate.denominator) ? rate : undefined;
  const resolved = exact ?? nearestFrameRate(typeof rate === 'object' ? rate.numerator / rate.denominator : rate);
  if (!resolved) throw invalidOption(`frameRate must be a positive number or ratio, not ${JSON.stringify(rate)}`);
  return resolved;
}

/** Checks what a muxer was given, and turns its frame rate into a ratio. */
export function resolveVideo(container: OutputContainer, video: VideoInit): VideoConfig {
  const { codec, width, height, frameRate, crop, rotation = 0 } = video;
  if (!takesVideo(container, codec)) throw unsupported(`${codec} cannot be written to ${titleOf(container)}`);
  if (![0, 90, 180, 270].includes(rotation)) throw invalidOption(`rotation must be 0, 90, 180 or 270, not ${rotation}`);
  if (crop && Object.values(crop).some(Boolean) && !validCrop(video, crop)) {
    throw invalidOption(`the crop ${JSON.stringify(crop)} does not fit a picture of ${width}x${height}`);
  }
  return {
    ...video,
    crop: crop && validCrop(video, crop),
    frameRate: frameRate === undefined ? undefined : resolveFrameRate(frameRate),
  };
}

function obuTypes(data: Uint8Array): number[] | undefined {
  return unlessDamaged(() => {
    const types: number[] = [];
    for (const reader = new ByteReader(data); reader.remaining > 0;) {
      const { type, size } = readObuHeader(reader);
      reader.skip(size);
      types.push(type);
    }
    return data[0] < 128 ? types : undefined;
  });
}

function hasFragmentTable(data: Uint8Array): boolean {
  return data[1] + data[4] === 1 && !data[2] && !data[3] && data.length > 9 + 8 * data[0];
}

/** Whether the packet is exactly a row of chunks, of the kinds that have a 24-bit length. */
function isBtic1h(data: Uint8Array): boolean {
  let at = 0;
  while ([0xe1, 0xe3, 0xe4].includes(data[at]))
    at += (data[at + 1] << 16) | (data[at + 2] << 8) | data[at + 3] || Infinity;
  return at === data.length;
}

/** Refuses a first key frame that is plainly not of the track's codec, which would make a file that nothing plays. */
export function checkCodec(codec: string, data: Uint8Array): void {
  const types = obuTypes(data);
  const isRealVideo = codec.startsWith('rv');
  const found = types?.includes(SEQUENCE_HEADER)
    ? 'av1'
    : isBtic1h(data)
      ? 'btic1h'
      : hasFragmentTable(data)
        ? 'RealVideo'
        : undefined;
  if (found === (isRealVideo ? 'RealVideo' : codec)) return;
  const mayFit = codec === 'av1' ? types : codec === 'snow' ? startsKeyFrame(codec, data) : !isRealVideo;
  if (found ?? !mayFit)
    throw invalidOption(`the track's codec is ${codec}, but its first key frame is ${found ?? 'something else'}`);
}
