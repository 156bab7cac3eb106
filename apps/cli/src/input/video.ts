import { decodeFrames, openDemuxer, type Demuxer, type Source } from '@x/containers';
import { CodecError, unsupported, type Frame } from '@x/core';
import { commonOptions, findCodec } from '../codecs';
import type { ReadFlags } from '../flags';
import { poolFor } from '../pool';
import { shellWord } from '../terminal';
import { expectedFrames, type FrameRequest, type Input } from './input';

function ffmpegPipe(path: string): string {
  // FFmpeg would take what precedes a colon for a protocol.
  const name = /^[\w+.-]+:/.test(path) ? `./${path}` : path;
  return `ffmpeg -i ${shellWord(name)} -pix_fmt yuv420p -f yuv4mpegpipe - | xcodec convert - OUT`;
}

function refusal({ container }: Demuxer, codec: string, path: string): CodecError {
  const pipe = `Decode it with FFmpeg: ${ffmpegPipe(path)}`;
  if (codec === 'av1') {
    return unsupported(`xcodec encodes AV1 but does not decode it; dav1d, avifdec, FFmpeg and browsers do. ${pipe}`);
  }
  const name = codec === 'h264' ? 'H.264 (h264)' : codec === 'hevc' ? 'H.265 (hevc)' : codec.toUpperCase();
  const known = container === 'realmedia' ? 'of the RealVideo codecs only RV60 is' : 'only Snow, RV60 and BTIC1H are';
  return unsupported(`its video is ${name}, and ${known} decoded. ${pipe}`);
}

async function* videoFrames(
  demuxer: Demuxer,
  path: string,
  flags: ReadFlags,
  request: FrameRequest,
): AsyncGenerator<Frame> {
  const { video, container } = demuxer;
  if (!video)
    throw unsupported(`there is no video stream${container === 'realmedia' ? '; only RV60 video is decoded' : ''}`);
  if (video.codec === 'raw') return yield* decodeFrames(demuxer, undefined, request);
  const pixels = video.width * video.height * (expectedFrames(demuxer, flags) ?? 100);
  const pool = request.alone ? undefined : await poolFor('decoding', pixels, flags);
  const options = { ...video, ...commonOptions(flags), reuseFrames: request.reuseFrames ?? false, sharedMemory: true };
  const decoder = await findCodec(video.codec)?.decoder?.(options, pool);
  if (!decoder) throw refusal(demuxer, video.codec, path);
  try {
    yield* decodeFrames(demuxer, decoder, request);
  } finally {
    if ('close' in decoder) decoder.close();
  }
}

export async function openVideo(
  source: Source,
  path: string,
  flags: ReadFlags,
): Promise<Omit<Input, 'name' | 'seekable' | 'close'>> {
  const demuxer = await openDemuxer(source, commonOptions(flags)).catch((error: unknown) => {
    const foreign = error instanceof CodecError && error.code === 'unsupported';
    throw foreign ? unsupported(`${error.message}. If FFmpeg reads it: ${ffmpegPipe(path)}`) : error;
  });
  const { container, tracks, video, metadata } = demuxer;
  const frames = (request: FrameRequest): AsyncGenerator<Frame> => videoFrames(demuxer, path, flags, request);
  return { container, tracks, video, metadata, demuxer, omissions: [], frames };
}
