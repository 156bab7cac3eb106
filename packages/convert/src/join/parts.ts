import { describeAv1, type VideoConfig } from '@x/containers/lazy';
import { invalidData, type AudioConfig, type Frame } from '@x/core';
import type { Media } from '../input/media';
import { frameMicroseconds, measureSpacing } from '../timing';

/** What a part's packets mean. */
export interface Part {
  video: VideoConfig;
  /** By name, in words: what must be the same in all parts. */
  facts: Record<string, string>;
  /** The same for the sound. */
  sound: string;
}

const hex = (bytes: Uint8Array = new Uint8Array()): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('') || 'none';

/** Containers store these numbers with different precision. */
const rounded = (value: unknown): string =>
  JSON.stringify(value, (_, each: unknown) => (typeof each === 'number' ? +each.toPrecision(3) : each))?.replaceAll(
    '"',
    '',
  ) ?? 'none';

function soundFacts(audio: AudioConfig | undefined): string {
  if (!audio) return 'none';
  const { codec, sampleRate, numberOfChannels, sampleFormat, frameBytes, description } = audio;
  // After its pre-skip, an OpusHead has the rate of the encoder's input, which does not matter to a decoder.
  const setup = codec === 'opus' ? description?.filter((_, i) => i < 12 || i >= 16) : description;
  // Of FLAC's, only the largest block and the sample format count, and not the stream's length and checksum.
  const shared =
    codec === 'flac' && setup ? Uint8Array.of(setup[10], setup[11], ...setup.subarray(18, 21), setup[21] >> 4) : setup;
  return [codec, sampleRate, numberOfChannels, sampleFormat, frameBytes, hex(shared)].join();
}

async function firstFrame(media: Media): Promise<Frame | undefined> {
  for await (const frame of media.frames({ onDamage: () => undefined, threaded: false })) return frame;
  return undefined;
}

export async function examine(media: Media): Promise<Part> {
  const { video, demuxer, seekable, audio } = media;
  const first = video && seekable ? (await demuxer?.packets().next())?.value : undefined;
  if (!video || !first) throw invalidData('it is not a video file with frames');
  if (!first.key) throw invalidData('it does not start with a key frame');
  if (first.discard) throw invalidData('its edit list cuts between key frames, so it has to be converted first');
  const av1 = video.codec === 'av1' ? describeAv1(first.data) : undefined;
  // Snow says its pixel format only in its frames.
  const coded: Partial<VideoConfig> =
    av1?.layout ?? (video.codec === 'snow' ? await firstFrame(media) : undefined) ?? video;
  const colorSpace = { ...video.colorSpace, ...coded.colorSpace };
  const {
    matrix = 'smpte170m',
    primaries = 'bt709',
    transfer = 'bt709',
    fullRange = coded.format === 'I400',
  } = colorSpace;
  const { numerator = 1, denominator = 1 } = video.pixelAspect ?? {};
  const facts = {
    codec: video.codec,
    size: `${video.width}x${video.height}`,
    'pixel format': `${coded.bitDepth ?? 8}-bit ${video.codec === 'btic1h' ? 'RGBA' : (coded.format ?? 'I420')}`,
    // Each pair names the same thing.
    matrix: matrix === 'bt470bg' ? 'smpte170m' : matrix,
    transfer: transfer === 'smpte170m' ? 'bt709' : transfer,
    primaries,
    range: fullRange ? 'full' : 'limited',
    'pixel aspect': rounded(numerator / denominator),
    'field order': video.fieldOrder ?? 'progressive',
    rotation: `${video.rotation ?? 0} degrees${video.flip ? ', flipped' : ''}`,
    crop: rounded(video.crop),
    'mastering display': rounded(video.masteringDisplay),
    'content light level': rounded(video.contentLight),
    [av1 ? 'sequence header' : 'codec setup']: hex(
      av1?.description ?? (/^rv[34]0$/.test(video.codec) ? video.description : undefined),
    ),
    'frame rate': video.frameRate ? `${+(1e6 / frameMicroseconds(video.frameRate)).toFixed(2)} fps` : 'unknown',
  };
  const { variableRate } = await measureSpacing(media);
  return { video: { ...video, variableRate }, facts, sound: soundFacts(audio) };
}
