import { unsupported } from '@x/core';
import { colorSpaceOf } from '../cicp';
import { codecName } from '../codec-tags';
import { parseBitmapInfo } from '../raw/dib';
import { nearestFrameRate, ratio } from '../time';
import type { Track } from '../types';
import { Id, type Element } from './ebml';

const [VIDEO, AUDIO] = [1, 2];
const HEADER_STRIPPING = 3;
/** Range 1 is limited and 2 is full. */
const FULL_RANGE = [undefined, false, true];

export function parseTrack(entry: Element): Track {
  const codecId = entry.text(Id.CodecId);
  const type = entry.uint(Id.TrackType);
  if (type === AUDIO) {
    const audio = entry.child(Id.Audio);
    const sampleRate = audio.float(Id.SamplingFrequency);
    return { type: 'audio', codec: codecName(codecId), sampleRate, channels: audio.uint(Id.Channels) ?? 1 };
  }
  if (type !== VIDEO) return { type: 'other', codec: codecName(codecId) };

  const video = entry.child(Id.Video);
  const colour = video.child(Id.Colour);
  const [width, height] = [video.uint(Id.PixelWidth) ?? 0, video.uint(Id.PixelHeight) ?? 0];
  const vfw = codecId === 'V_MS/VFW/FOURCC' ? parseBitmapInfo(entry.child(Id.CodecPrivate).body) : undefined;
  const nanoseconds = entry.uint(Id.DefaultDuration);
  return {
    type: 'video',
    codec: codecName(vfw ? (vfw.fourcc ?? 'rawvideo') : codecId),
    width,
    height,
    frameRate: nanoseconds ? nearestFrameRate(1e9 / nanoseconds) : undefined,
    pixelAspect: ratio((video.uint(Id.DisplayWidth) ?? 0) * height, (video.uint(Id.DisplayHeight) ?? 0) * width),
    colorSpace: colorSpaceOf(
      colour.uint(Id.Primaries),
      colour.uint(Id.TransferCharacteristics),
      colour.uint(Id.MatrixCoefficients),
      FULL_RANGE[colour.uint(Id.Range) ?? 0],
    ),
  };
}

/** The bytes that were stripped from the start of each of a track's frames, as mkvmerge once did by default. */
export function strippedHeader(entry: Element): Uint8Array | undefined {
  const encoding = entry.child(Id.ContentEncodings).find(Id.ContentEncoding);
  if (!encoding) return undefined;
  const compression = encoding.child(Id.ContentCompression);
  if (compression.uint(Id.ContentCompAlgo) !== HEADER_STRIPPING) {
    throw unsupported('the Matroska video track is encrypted or has compressed blocks');
  }
  return compression.child(Id.ContentCompSettings).body;
}
