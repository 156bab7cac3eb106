import { openDemuxer, toSource, type Input as FileInput, type Source } from '@x/containers/lazy';
import { checkInteger, checkPacketSize, unsupported, type Limits } from '@x/core';
import { abortable } from '../abort';
import type { Platform } from '../platform';
import { Threads } from '../threads';
import { containerMedia, findVideoCodec } from './container';
import type { FrameSource, Input, Media, OpenOptions, Origin, PictureCodec } from './media';
import { select } from './selection';

const BLOCK = 2 ** 22;

function raise(error: Error): never {
  throw error;
}

function framesMedia(source: FrameSource, { signal }: OpenOptions, size?: number): Media {
  const { video, container = 'frames', iccProfile, exif, xmp, loops, omissions = [] } = source;
  const none = { audio: undefined, videoCodec: undefined, audioCodec: undefined, problem: undefined };
  return {
    ...{ container, tracks: [video], video, metadata: {}, size, seekable: true, ...none },
    ...{ iccProfile, exif, xmp, loops, omissions },
    frames(request = {}) {
      const { startFrame = 0, onDamage = raise } = request;
      return select(source.frames({ startFrame, onDamage }), video, request, signal);
    },
    sound: () => raise(unsupported('there is no sound')),
    close: () => Promise.resolve(),
  };
}

async function readAll(source: Source, limits: Limits | undefined): Promise<Uint8Array> {
  const blocks: Uint8Array<ArrayBuffer>[] = [];
  for (let size = 0; ;) {
    checkPacketSize(source.size ?? size, limits, 'a picture file');
    const block = await source.read(size, source.size ?? BLOCK);
    if (block.length === source.size) return block;
    if (block.length === 0) return new Uint8Array(await new Blob(blocks).arrayBuffer());
    blocks.push(block as Uint8Array<ArrayBuffer>);
    size += block.length;
  }
}

function isPath(input: Input): input is string | URL {
  return input instanceof URL
    ? input.protocol === 'file:'
    : typeof input === 'string' && !/^(https?|data|blob):/i.test(input);
}

/** In a page or a worker, an address may be relative. */
function resolved(input: FileInput): FileInput {
  return typeof input === 'string' && typeof location === 'object' ? new URL(input, location.href) : input;
}

function isFrameSource(input: Input): input is FrameSource {
  return typeof (input as Partial<FrameSource> | undefined)?.frames === 'function';
}

async function openSource(platform: Platform, source: Source, options: OpenOptions): Promise<Media> {
  const { codecs = [], limits, track, audioTrack } = options;
  const readers = codecs.filter((codec): codec is PictureCodec => codec.type === 'picture');
  const head = readers.length > 0 ? await source.read(0, 64) : new Uint8Array();
  const reader = readers.find((each) => each.recognises(head));
  if (reader) {
    if (track) checkInteger('`track`', track, 0, 0);
    const bytes = await readAll(source, limits);
    return framesMedia(await reader.open(bytes, { limits }), options, bytes.length);
  }
  const prefer = ({ codec }: { codec: string }): boolean => codec === 'raw' || Boolean(findVideoCodec(codec, options));
  const demuxer = await openDemuxer(source, { limits, track, audioTrack, prefer });
  const media = containerMedia(demuxer, source.size, options, new Threads(platform, options));
  return media.container === 'bmp' ? { ...media, ...(await (await import('./bmp')).bmpColors(source)) } : media;
}

/** Only a container that lies on this computer is worth opening again in each worker. */
function originOf(
  { demuxer, tracks, video }: Media,
  input: unknown,
  { limits, simd }: OpenOptions,
): Origin | undefined {
  const file = input instanceof ArrayBuffer ? new Uint8Array(input) : input;
  if (!demuxer || !video || !(file instanceof Uint8Array || file instanceof Blob || typeof file === 'string'))
    return undefined;
  return { file, options: { track: tracks.indexOf(video), limits, simd } };
}

export async function openOn(platform: Platform, input: Input, options: OpenOptions = {}): Promise<Media> {
  const { signal, threads } = options;
  signal?.throwIfAborted();
  if (threads !== undefined) checkInteger('`threads`', threads, 1, 1024);
  if (isFrameSource(input)) return framesMedia(input, options);
  const file = isPath(input) ? await platform.openFile?.(input) : undefined;
  try {
    const source = file ?? (await abortable(toSource(resolved(input)), signal));
    const read: Source['read'] = (...range) => abortable(source.read(...range), signal);
    const media = await openSource(platform, signal ? { size: source.size, read } : source, options);
    return {
      ...media,
      origin: originOf(media, file?.path ?? (typeof input === 'string' ? undefined : input), options),
      close: () => media.close().finally(() => file?.close()),
    };
  } catch (error) {
    await file?.close();
    throw error;
  }
}

/** Runs `use` on a file. One that is open already stays open; any other is closed afterwards. */
export async function withMedia<T>(
  platform: Platform,
  input: Input | Media,
  options: OpenOptions,
  use: (media: Media) => Promise<T>,
): Promise<T> {
  if (typeof (input as Partial<Media> | undefined)?.sound === 'function') return use(input as Media);
  const media = await openOn(platform, input as Input, options);
  try {
    return await use(media);
  } finally {
    await media.close();
  }
}
