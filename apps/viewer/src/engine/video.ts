import { decodeFrames, type Demuxer, type Source, type VideoTrack } from '@x/containers';
import type { AsyncDecoder, Decoder, DecoderOptions } from '@x/core';
import { codecTitle } from '../wording';
import type { Clip, ClipInfo, FrameEntry } from './clip';

type DecoderClass = new (options: VideoTrack & DecoderOptions) => Decoder;
type MakeDecoder = (inspect: boolean) => Decoder | AsyncDecoder | undefined;

const MAX_LISTED_BYTES = 2 ** 25;

const OUR_DECODERS = new Map<string, () => Promise<DecoderClass>>([
  ['snow', async () => (await import('@x/snow/decoder')).SnowDecoder],
  ['rv60', async () => (await import('@x/rv60/decoder')).Rv60Decoder],
  ['btic1h', async () => (await import('@x/btic1h/decoder')).Btic1hDecoder],
]);

async function listFrames(demuxer: Demuxer): Promise<FrameEntry[]> {
  const entries: FrameEntry[] = [];
  let latest = -Infinity;
  for await (const { timestamp, data, key } of demuxer.packets({ onDamage: () => undefined })) {
    entries.push({ timestamp, bytes: data.length, type: key ? 'I' : timestamp < latest ? 'B' : 'P' });
    latest = Math.max(latest, timestamp);
  }
  return entries.sort((a, b) => a.timestamp - b.timestamp);
}

/** Resets the last decoder where it can, since a new one's fresh memory would stall each seek and loop. */
function keptDecoder(make: (inspect: boolean) => Decoder): MakeDecoder {
  let kept: { inspect: boolean; decoder: Decoder } | undefined;
  return (inspect) => {
    if (kept?.inspect === inspect) kept.decoder.reset();
    else kept = { inspect, decoder: make(inspect) };
    return kept.decoder;
  };
}

/** Returns a way to make its decoder, or why there is none. */
async function findDecoder(source: Source, demuxer: Demuxer): Promise<MakeDecoder | string> {
  const { video, container } = demuxer;
  if (!video) return 'it has no video stream';
  if (video.codec === 'raw') return () => undefined;
  const Ours = await OUR_DECODERS.get(video.codec)?.();
  if (Ours) return keptDecoder((inspect) => new Ours({ ...video, inspect, reuseFrames: true }));
  const title = codecTitle(video.codec);
  if (container === 'realmedia') return `its video is ${title}, and of the RealVideo codecs only RV60 is decoded`;
  if (typeof VideoDecoder === 'undefined')
    return `its video is ${title}, which needs WebCodecs, and the browser offers none on this page`;
  const { BrowserDecoder, browserConfig } = await import('./browser-decoder');
  const config = await browserConfig(source, demuxer);
  return config
    ? () => new BrowserDecoder(config)
    : `its video is ${title}, which neither xcodec nor this browser decodes`;
}

/** The frame that is nearest to a time. */
function indexAt({ entries, frameDuration }: ClipInfo, timestamp: number): number {
  if (entries.length === 0) return Math.round(timestamp / frameDuration);
  let [low, high] = [0, entries.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (entries[middle].timestamp + entries[middle + 1].timestamp < 2 * timestamp) low = middle + 1;
    else high = middle;
  }
  return low;
}

export async function openVideo(source: Source, demuxer: Demuxer): Promise<Clip> {
  const { container, tracks, video, metadata } = demuxer;
  const bytes = source.size ?? 0;
  const makeDecoder = await findDecoder(source, demuxer);
  const entries = bytes <= MAX_LISTED_BYTES ? await listFrames(demuxer) : [];
  const frameDuration = video?.frameRate ? (1e6 * video.frameRate.denominator) / video.frameRate.numerator : 40_000;
  const frameCount = entries.length || (video?.frameCount ?? Math.round((video?.duration ?? 0) / frameDuration));
  const inspectable = OUR_DECODERS.has(video?.codec ?? '');
  const problem = typeof makeDecoder === 'string' ? makeDecoder : undefined;
  const info = { container, bytes, tracks, video, metadata, frameCount, frameDuration, entries, inspectable, problem };
  return {
    info,
    async *frames(start, inspect, onDamage) {
      if (typeof makeDecoder === 'string') return;
      const decoder = makeDecoder(inspect);
      // A little early, since a container rounds its times.
      const time = start && (entries.at(start)?.timestamp ?? start * frameDuration) - frameDuration / 4;
      const position = entries.at(start)?.type === 'I' ? { start } : { time };
      let index = start - 1;
      try {
        for await (const frame of decodeFrames(demuxer, decoder, { ...position, onDamage })) {
          index = Math.max(index + 1, indexAt(info, frame.timestamp));
          yield { index, frame };
        }
      } finally {
        if (decoder && 'close' in decoder) decoder.close();
      }
    },
  };
}
