import { codecs, codecTitle, type Media, type Selection } from '@x/convert/open';
import { entryPoint } from '@x/player/decoding';
import type { Clip, ClipInfo, FrameEntry } from './clip';

const MAX_LISTED_BYTES = 2 ** 25;
const ignore = (): void => undefined;

async function listFrames({ demuxer, size = 0 }: Media): Promise<FrameEntry[]> {
  if (!demuxer) return [{ timestamp: 0, bytes: size, type: 'I' }];
  const entries: FrameEntry[] = [];
  let latest = -Infinity;
  if (size > MAX_LISTED_BYTES || !demuxer.video) return entries;
  for await (const { timestamp, data, key, discard } of demuxer.packets({ onDamage: ignore })) {
    if (!discard) entries.push({ timestamp, bytes: data.length, type: key ? 'I' : timestamp < latest ? 'B' : 'P' });
    latest = Math.max(latest, timestamp);
  }
  return entries.sort((a, b) => a.timestamp - b.timestamp);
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

export async function clipOf(media: Media): Promise<Clip> {
  const { container, tracks, video, audio, metadata, demuxer, videoCodec } = media;
  const entries = await listFrames(media);
  const frameDuration = video?.frameRate ? (1e6 * video.frameRate.denominator) / video.frameRate.numerator : 40_000;
  const frameCount = entries.length || (video?.frameCount ?? Math.round((video?.duration ?? 0) / frameDuration));
  // A report places its blocks in the picture as it was coded.
  const isMoved = Boolean(video?.rotation || video?.flip || video?.crop?.left || video?.crop?.top);
  const inspectable = codecs.some((codec) => codec === videoCodec) && !isMoved;
  const facts = { container, bytes: media.size ?? 0, tracks, video, metadata, problem: media.problem?.message };
  const titles = Object.fromEntries(tracks.map(({ codec }) => [codec, codecTitle(codec)]));
  const encoders = codecs.flatMap((codec) =>
    'encoder' in codec
      ? { name: codec.name, title: codec.title, lossless: codec.lossless, formats: codec.formats }
      : [],
  );
  const kinds = { isPicture: !demuxer || container === 'bmp', sound: media.audioCodec && audio };
  const info = { ...facts, ...kinds, titles, encoders, frameCount, frameDuration, entries, inspectable };
  return {
    info,
    async *frames(start, inspect, onDamage) {
      if (media.problem) return;
      // A little early, since a container rounds its times.
      const time = start && Math.max(0, (entries.at(start)?.timestamp ?? start * frameDuration) - frameDuration / 4);
      let position: Selection = entries.at(start)?.type === 'I' ? { startFrame: start } : { startTime: time };
      if (video?.codec === 'h264') position = { startTime: await entryPoint(media, time) };
      let index = start - 1;
      for await (const frame of media.frames({ ...position, inspect, onDamage, upright: true, reuseFrames: true })) {
        if (start > 0 && frame.timestamp < time) continue;
        index = Math.max(index + 1, indexAt(info, frame.timestamp));
        yield { index, frame };
      }
    },
  };
}
