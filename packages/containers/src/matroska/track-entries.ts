import type { AudioConfig } from '@x/core';
import { sampleBits } from '../audio/pcm';
import { preSkip, withPreSkip } from '../audio/xiph';
import { codePointsOf } from '../cicp';
import { fourccOf } from '../codec-tags';
import { bitmapInfoBytes } from '../raw/dib';
import { realVideoBytes } from '../realmedia/video-header';
import { displaySize, FIELD_ORDER_CODES, isSquare } from '../shape';
import type { VideoConfig } from '../types';
import { AUDIO, Id, VFW_CODEC_ID, VIDEO } from './ebml';
import { ascii, element, float, optional, uint, type Child } from './elements';
import { FULL_RANGE, INTERLACED, PRIMARY_NAMES, SITINGS } from './picture';

const UNSPECIFIED = 2;
/** In nanoseconds, as the Opus mapping asks. */
const OPUS_PRE_ROLL = 80e6;
const AUDIO_IDS: Record<string, string | undefined> = { mp3: 'A_MPEG/L3', mp2: 'A_MPEG/L2' };

function colour({ colorSpace = {}, masteringDisplay, contentLight }: VideoConfig): Child {
  const [primaries, transfer, matrix] = codePointsOf(colorSpace).map((code) =>
    code === UNSPECIFIED ? undefined : code,
  );
  const siting = colorSpace.chromaSiting && SITINGS[colorSpace.chromaSiting];
  const chromaticities = PRIMARY_NAMES.flatMap((name) => masteringDisplay?.primaries?.[name] ?? []);
  return optional(
    Id.Colour,
    uint(Id.MatrixCoefficients, matrix),
    uint(Id.ChromaSitingHorz, siting?.[0]),
    uint(Id.ChromaSitingVert, siting?.[1]),
    uint(Id.Range, FULL_RANGE.indexOf(colorSpace.fullRange) || undefined),
    uint(Id.TransferCharacteristics, transfer),
    uint(Id.Primaries, primaries),
    uint(Id.MaxCll, contentLight?.maxCll),
    uint(Id.MaxFall, contentLight?.maxFall),
    optional(
      Id.MasteringMetadata,
      ...chromaticities.map((value, i) => float(Id.PrimaryRChromaticityX + i, value)),
      float(Id.LuminanceMax, masteringDisplay?.maxLuminance),
      float(Id.LuminanceMin, masteringDisplay?.minLuminance),
    ),
  );
}

function projection({ rotation = 0, flip }: VideoConfig): Child {
  if (!rotation && !flip) return undefined;
  const roll = flip ? rotation : (360 - rotation) % 360;
  return element(
    Id.Projection,
    uint(Id.ProjectionType, 0),
    float(Id.ProjectionPoseYaw, flip ? 180 : undefined),
    float(Id.ProjectionPoseRoll, roll > 180 ? roll - 360 : roll),
  );
}

function picture(video: VideoConfig, isWebm: boolean): Uint8Array {
  const { crop, fieldOrder } = video;
  // In pixels, since Firefox takes a ratio for a size.
  const display = crop || !isSquare(video.pixelAspect) ? displaySize({ ...video, rotation: 0 }) : undefined;
  return element(
    Id.Video,
    uint(Id.PixelWidth, video.width),
    uint(Id.PixelHeight, video.height),
    uint(Id.FlagInterlaced, fieldOrder && INTERLACED),
    uint(Id.FieldOrder, !fieldOrder || fieldOrder === 'mixed' || isWebm ? undefined : FIELD_ORDER_CODES[fieldOrder]),
    uint(Id.PixelCropBottom, crop?.bottom),
    uint(Id.PixelCropTop, crop?.top),
    uint(Id.PixelCropLeft, crop?.left),
    uint(Id.PixelCropRight, crop?.right),
    uint(Id.DisplayWidth, display?.width),
    uint(Id.DisplayHeight, display?.height),
    colour(video),
    projection(video),
  );
}

/** Tracks are numbered as their types are. */
function trackEntry(type: number, [codecId, setup]: [string, Child], ...rest: Child[]): Uint8Array {
  const names = [Id.TrackNumber, Id.TrackUid, Id.TrackType].map((id) => uint(id, type));
  const coding = [ascii(Id.CodecId, codecId), optional(Id.CodecPrivate, setup)];
  return element(Id.TrackEntry, ...names, uint(Id.FlagLacing, 0), ascii(Id.Language, 'und'), ...coding, ...rest);
}

function videoCoding(video: VideoConfig): [string, Child] {
  const { codec, format } = video;
  if (codec === 'av1') return ['V_AV1', video.description];
  if (codec === 'rv40' || codec === 'rv30') return [`V_REAL/${codec.toUpperCase()}`, realVideoBytes(video)];
  return [VFW_CODEC_ID, bitmapInfoBytes(video, { fourcc: fourccOf(codec), bitCount: format === 'RGBA' ? 32 : 24 })];
}

/** `usual` is the duration of a frame that states none, in microseconds. */
export function videoEntry(video: VideoConfig, usual: number | undefined, isWebm: boolean): Uint8Array {
  return trackEntry(VIDEO, videoCoding(video), uint(Id.DefaultDuration, usual && 1000 * usual), picture(video, isWebm));
}

/** `priming` is how much of the sound lies before time 0, in microseconds. */
export function audioEntry(audio: AudioConfig, priming: number): Uint8Array {
  const { codec, sampleFormat = '' } = audio;
  const pcmId = sampleFormat.startsWith('f')
    ? 'A_PCM/FLOAT/IEEE'
    : `A_PCM/INT/${sampleFormat.endsWith('be') ? 'BIG' : 'LIT'}`;
  const codecId = codec === 'pcm' ? pcmId : (AUDIO_IDS[codec] ?? `A_${codec.toUpperCase()}`);
  const track = codec === 'opus' ? withPreSkip(audio, preSkip(audio) + priming) : audio;
  return trackEntry(
    AUDIO,
    [codecId, track.description],
    uint(Id.CodecDelay, 1000 * (codec === 'opus' ? preSkip(track) : priming) || undefined),
    uint(Id.SeekPreRoll, codec === 'opus' ? OPUS_PRE_ROLL : undefined),
    element(
      Id.Audio,
      float(Id.SamplingFrequency, audio.sampleRate),
      uint(Id.Channels, audio.numberOfChannels),
      uint(Id.BitDepth, sampleBits(audio) || undefined),
    ),
  );
}
