import { decodeFrames, type MediaDemuxer, type VideoTrack } from '@x/containers/lazy';
import { unsupported } from '@x/core';
import type { AsyncDecoder, AudioCodec, CodecError, Decoder, Frame, VideoCodec } from '@x/core';
import { codecs, codecTitle } from '../codecs';
import { listed } from '../notes';
import { decodeSound, pcmCodec } from '../sound/decode';
import type { Threads } from '../threads';
import type { FrameRequest, Media, OpenOptions } from './media';
import { expectedFrames, select } from './selection';

function videoDecoders(options: OpenOptions): VideoCodec[] {
  return [...(options.codecs ?? []), ...codecs].filter(
    (codec): codec is VideoCodec => codec.type === 'video' && codec.decoder !== undefined,
  );
}

export function findVideoCodec(name: string, options: OpenOptions): VideoCodec | undefined {
  return videoDecoders(options).find((codec) => codec.name === name);
}

function findAudioCodec(name: string, options: OpenOptions): AudioCodec | undefined {
  const all = [...(options.codecs ?? []), ...codecs];
  return all.find((codec): codec is AudioCodec => codec.type === 'audio' && codec.name === name) ?? pcmCodec(name);
}

function refusal({ container, video }: MediaDemuxer, options: OpenOptions): CodecError {
  if (!video) return unsupported('there is no video stream');
  const { codec } = video;
  if (codec === 'av1')
    return unsupported('xcodec encodes AV1 but does not decode it; dav1d, avifdec, FFmpeg and browsers do');
  const isReal = container === 'realmedia';
  const known = videoDecoders(options).flatMap(({ name, title }) => (isReal && !name.startsWith('rv') ? [] : title));
  const name = codecTitle(codec) === codec.toUpperCase() ? codecTitle(codec) : `${codecTitle(codec)} (${codec})`;
  const only = `${isReal ? 'of the RealVideo codecs ' : ''}only ${listed(known)} ${known.length > 1 ? 'are' : 'is'}`;
  return unsupported(`its video is ${name}, and ${only} decoded`);
}

export function containerMedia(
  demuxer: MediaDemuxer,
  size: number | undefined,
  options: OpenOptions,
  threads: Threads,
): Media {
  const { container, tracks, video, audio, metadata } = demuxer;
  const { simd, limits, signal } = options;
  const videoCodec = video && findVideoCodec(video.codec, options);
  const audioCodec = audio && findAudioCodec(audio.codec, options);
  const problem = videoCodec || video?.codec === 'raw' ? undefined : refusal(demuxer, options);
  /** The last decoder, to be reset and used again, since a new one's fresh memory would stall each seek. */
  let idle: { key: string; decoder: Decoder } | undefined;

  async function* decode(track: VideoTrack, request: FrameRequest): AsyncGenerator<Frame> {
    const { inspect = false, reuseFrames = false, threaded = true, startFrame, startTime } = request;
    const pixels = track.width * track.height * (expectedFrames(track, request) ?? 100);
    const pool = threaded && !inspect && videoCodec?.services ? await threads.forDecoding(pixels) : undefined;
    const key = [inspect, reuseFrames, Boolean(pool)].join();
    let decoder: Decoder | AsyncDecoder | undefined = idle?.key === key ? idle.decoder : undefined;
    idle = undefined;
    decoder?.reset();
    decoder ??= await videoCodec?.decoder?.({ ...track, simd, limits, inspect, reuseFrames, sharedMemory: true }, pool);
    const { onDamage, onAudio, onAudioDamage } = request;
    const position = startTime ? { time: startTime } : { frame: startFrame };
    try {
      yield* decodeFrames(demuxer, decoder, { ...position, reuseFrames, onDamage, onAudio, onAudioDamage });
    } finally {
      if (decoder && 'close' in decoder) decoder.close();
      else if (decoder) idle = { key, decoder };
    }
  }

  return {
    ...{ container, tracks, video, audio, metadata, size, seekable: size !== undefined, omissions: [] },
    ...{ videoCodec, audioCodec, problem, demuxer },
    async *frames(request = {}) {
      if (problem) throw problem;
      if (video) yield* select(decode(video, request), video, request, signal);
    },
    async *sound(request = {}) {
      if (!audio) throw unsupported('there is no sound');
      if (!audioCodec) throw unsupported(`its sound is ${codecTitle(audio.codec)}, which xcodec does not decode`);
      yield* decodeSound(demuxer, await audioCodec.decoder({ ...audio, simd }), request, signal);
    },
    close: () => threads.close(),
  };
}
