import { describeAv1, type Track, type VideoTrack } from '@x/containers';
import { CodecError, type PictureLayout } from '@x/core';
import { findCodec } from '../codecs';
import { about } from '../failure';
import type { ReadFlags } from '../flags';
import type { Input } from '../input/input';
import { withInput } from '../input/open';
import { Losses } from '../losses';
import { plural, print, printJson } from '../terminal';

/** The layout that the bitstream itself gives: from the first frame that decodes, or from AV1's sequence header. */
async function codedLayout(input: Input, codec: string): Promise<Partial<PictureLayout>> {
  const onDamage = (): void => undefined;
  try {
    if (codec === 'av1') {
      for await (const { data } of input.demuxer?.packets({ onDamage }) ?? []) return describeAv1(data).layout;
    } else if (findCodec(codec)) {
      for await (const { width, height, format, bitDepth } of input.frames({ onDamage }))
        return { width, height, format, bitDepth };
    }
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
  }
  return {};
}

/** Headers lie about counts, so the packets are counted where the container does not fix their number. */
async function measure(input: Input, video: VideoTrack, losses: Losses): Promise<VideoTrack> {
  const layout = input.seekable ? await codedLayout(input, video.codec) : {};
  const fixed = video.frameCount !== undefined && ['y4m', 'bmp', 'avif'].includes(input.container);
  if (!input.demuxer || fixed) return { ...video, ...layout };
  let [frameCount, start, end] = [0, Infinity, -Infinity];
  for await (const { timestamp, duration } of input.demuxer.packets({ onDamage: losses.add })) {
    frameCount++;
    [start, end] = [Math.min(start, timestamp), Math.max(end, timestamp + duration)];
  }
  return { ...video, ...layout, frameCount, duration: frameCount > 0 ? end - start : 0 };
}

function trackJson(track: Track): object {
  if (track.type !== 'video') return track;
  const { frameCount: frames, format: pixelFormat, duration, frameRate, ...rest } = track;
  const fps = frameRate && frameRate.numerator / frameRate.denominator;
  return { ...rest, pixelFormat, frameRate, fps, frames, seconds: duration && duration / 1e6 };
}

function trackLine(track: Track): string {
  const codec = findCodec(track.codec)?.title ?? track.codec.replace(/^rv\d+$/, (name) => name.toUpperCase());
  if (track.type !== 'video') {
    const { sampleRate, channels } = track;
    return [codec, sampleRate && `${sampleRate} Hz`, channels && plural(channels, 'channel')]
      .filter(Boolean)
      .join(', ');
  }
  const { width, height, format, bitDepth, colorSpace, frameRate, frameCount, duration, pixelAspect } = track;
  const facts = [
    codec,
    `${width}x${height}`,
    format && `${format} ${bitDepth ?? 8}-bit`,
    colorSpace?.matrix,
    colorSpace?.fullRange !== undefined && `${colorSpace.fullRange ? 'full' : 'limited'} range`,
    pixelAspect &&
      pixelAspect.numerator !== pixelAspect.denominator &&
      `pixels ${pixelAspect.numerator}:${pixelAspect.denominator}`,
    track.fieldOrder && `interlaced (${track.fieldOrder})`,
    frameRate && `${+(frameRate.numerator / frameRate.denominator).toFixed(3)} fps`,
    frameCount !== undefined && plural(frameCount, 'frame'),
    duration && `${(duration / 1e6).toFixed(2)} s`,
  ];
  return facts.filter(Boolean).join(', ');
}

export function info(path: string, flags: ReadFlags): Promise<void> {
  return withInput(path, { ...flags, threads: 1 }, async (input) => {
    const { name, container, metadata, video } = input;
    const losses = new Losses();
    const measured = video && (await about(name, () => measure(input, video, losses)));
    const tracks = input.tracks.map((track) => (track === video && measured ? measured : track));
    if (flags.json) {
      printJson({ file: path, container, tracks: tracks.map(trackJson), metadata });
    } else {
      print(`${name}: ${container}${video ? '' : ', no video stream'}`);
      for (const track of tracks) print(`  ${track.type}: ${trackLine(track)}`);
      for (const [key, value] of Object.entries(metadata)) print(`  ${key}: ${value}`);
    }
    losses.tell(name);
  });
}
