import { displaySize, toSource } from '@x/containers/lazy';
import { codecTitle, open, type Media } from '@x/convert/open';
import { cloneFrame, convertFrame, moved, type CodecError, type Frame } from '@x/core';
import type { SoundChunk, SoundStart } from '../playback/feed';
import { browserCodecs } from './browser-codecs';
import { cachedSource } from './cached-source';
import { entryPoint } from './entry-point';
import { SoundReader } from './sound-reader';

/** What the element needs to know of a file. Times are in microseconds. */
export interface FileInfo {
  /** As it is shown: cropped, turned, and in square pixels. 0 for sound alone. */
  width: number;
  height: number;
  /** NaN if the file does not say. */
  duration: number;
  hasSound: boolean;
  /** Why its sound cannot be played, if so. */
  soundProblem: string | undefined;
}

/** A picture or a chunk, and the first damage that was met since the last one. */
export interface Delivery<Item> {
  item: Item | undefined;
  damage: string | undefined;
}

const USUAL_FRAME_DURATION = 40_000;

function durationOf({ video, audio }: Media): number {
  const rate = video?.frameRate;
  const counted = rate && video.frameCount ? (1e6 * video.frameCount * rate.denominator) / rate.numerator : 0;
  return Math.max(video?.duration ?? counted, audio?.duration ?? 0) || NaN;
}

/** The worker's side of the element: one open file. */
export class FileReading {
  private media!: Media;
  private soundReader!: SoundReader;
  private frames: AsyncGenerator<Frame, void> | undefined;
  /** The frame after the one that a seek found. */
  private ahead: Frame | undefined;
  private damage: string | undefined;
  private readonly onDamage = ({ message }: CodecError): void => void (this.damage ??= message);

  async open(file: Blob | string): Promise<FileInfo> {
    const source = await toSource(file);
    const media = await open(typeof file === 'string' ? cachedSource(source) : source, { codecs: browserCodecs });
    const { video, audio, audioCodec, problem } = media;
    if (problem && (video || !audioCodec)) throw problem;
    this.media = media;
    this.soundReader = new SoundReader(media, this.onDamage);
    const soundProblem =
      audio && !audioCodec ? `its sound is ${codecTitle(audio.codec)}, which xcodec does not decode` : undefined;
    const size = video ? displaySize(video) : { width: 0, height: 0 };
    return { ...size, duration: durationOf(media), hasSound: Boolean(audioCodec), soundProblem };
  }

  async picture(time?: number): Promise<Delivery<Frame>> {
    const frame = time === undefined ? await this.next() : await this.seek(time);
    return this.deliver(frame, frame ? [frame.planes[0].data] : []);
  }

  async sound(start?: SoundStart): Promise<Delivery<SoundChunk>> {
    const chunk = await this.soundReader.read(start);
    return this.deliver(chunk, chunk?.planes ?? []);
  }

  private deliver<Item>(item: Item | undefined, views: ArrayBufferView[]): Delivery<Item> {
    const { damage } = this;
    this.damage = undefined;
    return moved({ item, damage }, views);
  }

  /** The last frame that starts at or before a time, or else the first. */
  private async seek(time: number): Promise<Frame | undefined> {
    const { media, onDamage } = this;
    if (!media.video) return undefined;
    await this.frames?.return();
    this.ahead = undefined;
    this.frames = media.frames({
      startTime: await entryPoint(media, time),
      onDamage,
      upright: true,
      reuseFrames: true,
    });
    let frame = await this.next();
    // The first picture is not kept waiting for the second.
    while (frame && time > frame.timestamp) {
      const next = await this.next();
      if (!next || next.timestamp > time) return ((this.ahead = next), frame);
      frame = next;
    }
    return frame;
  }

  /** A packed 8-bit copy of the next frame. */
  private async next(): Promise<Frame | undefined> {
    const { ahead } = this;
    this.ahead = undefined;
    if (ahead) return ahead;
    const frame = (await this.frames?.next())?.value;
    if (!frame) return undefined;
    const rate = this.media.video?.frameRate;
    const duration = frame.duration || (rate ? (1e6 * rate.denominator) / rate.numerator : USUAL_FRAME_DURATION);
    return cloneFrame({ ...convertFrame(frame, { bitDepth: 8 }), duration });
  }
}
