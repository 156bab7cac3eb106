import { createFrame, hasAlpha, type EncoderOptions, type Frame } from '@x/core';
import { checkInteger, checkRange, invalidOption, type EncoderSettings } from '@x/core/kit';
import { needsMonochrome } from '../avif/color';
import { withoutHiddenColor } from '../avif/hidden-color';
import { alphaOf, toFrame, type InterleavedImage } from '../avif/input';
import { resolveAvifOptions, type AvifOptions } from '../avif/options';
import { inSlices } from '../avif/schedule';
import { movieFile } from './movie';
import { TrackEncoder } from './track-encoder';

/** In microseconds; a sample's duration has 32 bits. */
const LONGEST_FRAME = 2 ** 32 - 1;

/** How an {@link AnimatedAvifEncoder} codes: as for a still picture, and as for video. */
export interface AnimatedAvifOptions
  extends
    Omit<AvifOptions, 'onProgress'>,
    Pick<EncoderOptions, 'bitrate' | 'maxBitrate' | 'frameRate' | 'keyInterval' | 'sceneCuts' | 'lowDelay'> {
  /** How often it plays; `Infinity` by default. */
  loops?: number;
}

function settingsFor(first: Frame, options: AnimatedAvifOptions): EncoderSettings {
  // One grey frame does not show that all are.
  const format = options.format ?? (needsMonochrome(options) ? 'I400' : undefined);
  const settings = resolveAvifOptions(first, { ...options, format });
  const { colorSpace, lossless } = settings;
  // Debian 12's Chromium shows every animation as limited range, libavif's too, so that is the default.
  if (lossless || colorSpace.matrix === 'rgb' || options.colorSpace?.fullRange !== undefined) return settings;
  return { ...settings, colorSpace: { ...colorSpace, fullRange: false } };
}

/** Encodes pictures of one size as an animated AVIF file. Await each call before the next. */
export class AnimatedAvifEncoder {
  private readonly times: number[] = [];
  private readonly loops: number;
  private settings: EncoderSettings | undefined;
  private color: TrackEncoder | undefined;
  private alpha: TrackEncoder | undefined;
  private closed = false;

  constructor(private readonly options: AnimatedAvifOptions = {}) {
    const { loops = Infinity, alphaQuality = 0 } = options;
    this.loops = loops === Infinity ? loops : checkInteger('loops', loops, 1, 2 ** 31 - 1);
    checkRange('alphaQuality', alphaQuality, 0, 100);
  }

  /** Adds a picture that is shown from `timestamp`, in microseconds. The first decides the format and the colour tags. */
  async add(image: InterleavedImage | Frame, timestamp: number): Promise<void> {
    const { options, times } = this;
    this.checkTime('timestamp', timestamp);
    const given = { ...toFrame(image), timestamp };
    const keepsAlpha = options.alpha !== false && hasAlpha(given);
    const frame = keepsAlpha && !options.lossless ? await inSlices(withoutHiddenColor(given), options.signal) : given;
    const settings = (this.settings ??= settingsFor(frame, options));
    this.color ??= this.openTrack(settings, {});
    await this.color.add(frame);
    if (keepsAlpha || this.alpha) await this.addAlpha(frame, settings);
    times.push(Math.round(timestamp));
  }

  /** Returns the file, whose last picture is shown until `endTime`, and closes the encoder. */
  async finish(endTime: number): Promise<Uint8Array<ArrayBuffer>> {
    const { times, loops, options } = this;
    this.checkTime('endTime', endTime);
    const tracks = [this.color, this.alpha].filter((track) => track !== undefined);
    if (times.length === 0) throw invalidOption('an animation needs a picture');
    try {
      for (const track of tracks) await track.flush();
    } finally {
      this.close();
    }
    const durations = times.map((time, i) => (times[i + 1] ?? Math.round(endTime)) - time);
    return movieFile({ tracks, durations, loops }, options);
  }

  /** Frees what it holds in the workers. Later calls fail. */
  close(): void {
    this.closed = true;
    this.color?.close();
    this.alpha?.close();
  }

  private checkTime(name: string, time: number): void {
    this.options.signal?.throwIfAborted();
    if (this.closed) throw invalidOption('the encoder is closed');
    const last = this.times.at(-1);
    if (last === undefined) checkRange(name, time, 0, Number.MAX_SAFE_INTEGER);
    else checkRange(name, time, last + 1, last + LONGEST_FRAME);
  }

  private openTrack(settings: EncoderSettings, own: Partial<EncoderOptions>): TrackEncoder {
    const { width, height, format, bitDepth, colorSpace } = settings;
    return new TrackEncoder(
      { ...this.options, width, height, format, bitDepth, colorSpace, ...own },
      this.options.pool,
    );
  }

  /** The track begins when a picture first needs it, with opaque frames for those before. */
  private async addAlpha(frame: Frame, settings: EncoderSettings): Promise<void> {
    const layout = { format: 'I400', colorSpace: { fullRange: true } } as const;
    const opaque = (timestamp: number): Frame => {
      const blank = createFrame({ ...frame, ...layout, timestamp });
      blank.planes[0].data.fill(2 ** frame.bitDepth - 1);
      return blank;
    };
    if (!this.alpha) {
      const { alphaQuality } = this.options;
      const rate = alphaQuality === 100 ? { lossless: true } : { quality: alphaQuality };
      const own = alphaQuality !== undefined && { qp: undefined, quality: undefined, lossless: undefined, ...rate };
      this.alpha = this.openTrack(settings, { ...layout, bitrate: undefined, maxBitrate: undefined, ...own });
      for (const time of this.times) await this.alpha.add(opaque(time));
    }
    await this.alpha.add(frame.format === 'RGBA' ? alphaOf(frame) : opaque(frame.timestamp));
  }
}
