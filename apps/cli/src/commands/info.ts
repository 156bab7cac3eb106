import { describeAv1, displaySize, type Track, type VideoTrack } from '@x/containers/lazy';
import { codecs, codecTitle, DamageLog } from '@x/convert';
import { CodecError, type PictureLayout } from '@x/core';
import type { ReadFlags } from '../flags';
import { tellDamage, withInput, type Input } from '../input/open';
import { plural, print, printJson } from '../terminal';

/** The layout that the bitstream itself gives: from the first frame that decodes, or from AV1's sequence header. */
async function codedLayout(input: Input, codec: string): Promise<Partial<PictureLayout>> {
  const onDamage = (): void => undefined;
  try {
    if (codec === 'av1') {
      for await (const { data } of input.demuxer?.packets({ onDamage }) ?? []) return describeAv1(data).layout;
    } else if (input.videoCodec) {
      for await (const { width, height, format, bitDepth } of input.frames({ onDamage }))
        return { width, height, format, bitDepth };
    }
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
  }
  return {};
}

/** Headers lie about counts, so the packets are counted where the container does not fix their number. */
async function measure(input: Input, video: VideoTrack, damage: DamageLog): Promise<VideoTrack> {
  const layout = input.seekable ? await codedLayout(input, video.codec) : {};
  const fixed = video.frameCount !== undefined && ['y4m', 'bmp', 'avif'].includes(input.container);
  if (!input.demuxer || fixed) return { ...video, ...layout };
  let [frameCount, start, end] = [0, Infinity, -Infinity];
  for await (const { timestamp, duration, discard } of input.demuxer.packets({ onDamage: damage.add })) {
    if (discard) continue;
    frameCount++;
    [start, end] = [Math.min(start, timestamp), Math.max(end, timestamp + duration)];
  }
  return { ...video, ...layout, frameCount, duration: frameCount > 0 ? end - start : 0 };
}

function trackJson(track: Track): object {
  // A codec's setup is of no use to a reader, and JSON leaves out what is undefined.
  if (track.type !== 'video') return { ...track, description: undefined };
  const { frameCount: frames, format: pixelFormat, duration, frameRate, ...rest } = track;
  const fps = frameRate && frameRate.numerator / frameRate.denominator;
  const seconds = duration && duration / 1e6;
  return {
    ...rest,
    description: undefined,
    displaySize: displaySize(track),
    pixelFormat,
    frameRate,
    fps,
    frames,
    seconds,
  };
}

/** How the picture is to be shown. */
function presentation(track: VideoTrack): (string | false | undefined)[] {
  const { crop, rotation, flip, colorSpace = {}, masteringDisplay: display, contentLight: light } = track;
  const { width, height } = displaySize(track);
  return [
    crop && `cropped by ${crop.left} left, ${crop.top} top, ${crop.right} right and ${crop.bottom} bottom`,
    !!rotation && `rotated ${rotation} degrees clockwise`,
    flip && 'flipped',
    (width !== track.width || height !== track.height) && `shown at ${width}x${height}`,
    colorSpace.primaries && `${colorSpace.primaries} primaries`,
    colorSpace.transfer && `${colorSpace.transfer} transfer`,
    display &&
      `mastering display${display.maxLuminance ? ` of ${+(display.minLuminance ?? 0).toFixed(4)} to ${+display.maxLuminance.toFixed(4)} cd/m2` : ''}`,
    light && `MaxCLL ${light.maxCll}, MaxFALL ${light.maxFall}`,
    track.edited && 'cut by an edit list',
  ];
}

function trackLine(track: Track): string {
  const isOurs =
    /^rv\d+$/.test(track.codec) || codecs.some(({ name, type }) => name === track.codec && type === 'video');
  const codec = isOurs ? codecTitle(track.codec) : track.codec;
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
    ...presentation(track),
  ];
  return facts.filter(Boolean).join(', ');
}

export function info(path: string, flags: ReadFlags): Promise<void> {
  return withInput(path, { ...flags, threads: 1, headersOnly: true }, async (input) => {
    const { name, container, metadata, video } = input;
    const damage = new DamageLog();
    const measured = video && (await measure(input, video, damage));
    const tracks = input.tracks.map((track) => (track === video && measured ? measured : track));
    if (flags.json) {
      printJson({ file: path, container, tracks: tracks.map(trackJson), metadata });
    } else {
      print(`${name}: ${container}${video ? '' : ', no video stream'}`);
      // The number is what --track takes, so it is shown where there is a choice.
      const number = (track: Track, i: number): string =>
        tracks.some((other) => other !== track && other.type === track.type) ? ` ${i}` : '';
      tracks.forEach((track, i) => print(`  ${track.type}${number(track, i)}: ${trackLine(track)}`));
      for (const [key, value] of Object.entries(metadata)) print(`  ${key}: ${value}`);
    }
    tellDamage(name, damage);
  });
}
