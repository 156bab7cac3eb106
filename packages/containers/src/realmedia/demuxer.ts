import { CodecError, type Limits } from '@x/core';
import { reportDamage } from '../damage';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { chooseTracks, PRE_ROLL, type Chunk, type Pass, type Reader } from '../reader';
import { realAudioFramer } from '../realaudio/interleavers';
import type { OpenOptions } from '../types';
import { openBare } from './bare';
import { readHeaders, tagAt, type Headers, type Stream } from './headers';
import { belongsTo, PacketWalker } from './packets';
import { seek } from './seek';
import { VideoAssembler } from './video';

interface Chosen {
  video: Stream | undefined;
  audio: Stream | undefined;
}

async function* read(
  source: Source,
  headers: Headers,
  { video, audio }: Chosen,
  pass: Pass,
  limits?: Limits,
): AsyncGenerator<Chunk> {
  // Each stream has its own key packets. Reading starts at the earlier one, and the other stream waits for its own.
  const videoFrom = video ? await seek(source, headers, video, pass.start / 1000) : Infinity;
  const audioFrom = audio ? await seek(source, headers, audio, (pass.start - PRE_ROLL) / 1000) : Infinity;
  const assembler = video?.track.type === 'video' ? new VideoAssembler(video.track, limits) : undefined;
  const damage: string[] = [];
  const tell = (): void => damage.splice(0).forEach((message) => reportDamage(pass, message));
  const walker = new PacketWalker(source, headers, Math.min(videoFrom, audioFrom), (message) => damage.push(message));
  for (;;) {
    const packet = await walker.next();
    if (damage.length > 0 || (packet && !headers.numbers.has(packet.stream))) assembler?.doubt();
    // The whole frames of a packet that is cut come before the news of it.
    if (!packet?.isCut) tell();
    const isVideo = packet && video && packet.offset >= videoFrom && belongsTo(video, packet);
    for (const event of (isVideo ? assembler?.add(packet) : packet ? [] : assembler?.finish()) ?? []) {
      if (typeof event === 'string' || event instanceof CodecError) reportDamage(pass, event);
      else yield event;
    }
    if (!packet) return;
    if (audio && packet.offset >= audioFrom && belongsTo(audio, packet) && !packet.isCut) {
      yield { audio: true, data: packet.payload, key: packet.key, timestamp: 1000 * packet.milliseconds, duration: 0 };
    }
    tell();
  }
}

/** RealMedia: .rm, .rmvb and .rmhd, and bare .ra files. */
export async function openRealMedia(file: Source, options: OpenOptions): Promise<Reader> {
  const source = windowed(file);
  if (tagAt(await source.read(0, 4)) === '.ra\xfd') return openBare(source, options);
  const headers = await readHeaders(source, options.limits);
  const streams = new Map(headers.streams.map((stream) => [stream.track, stream]));
  const tracks = [...streams.keys()];
  const chosen = chooseTracks(tracks, options, (track) => !!streams.get(track)?.isSpare);
  const [video, audio] = [chosen.video, chosen.audio].map((track) => track && streams.get(track));
  const sound = audio?.audio;
  return {
    container: 'realmedia',
    tracks,
    ...chosen,
    metadata: headers.metadata,
    read(pass) {
      const wanted = { video: pass.video ? video : undefined, audio: pass.audio ? audio : undefined };
      return read(source, headers, wanted, pass, options.limits);
    },
    framer: sound && ((onLoss) => realAudioFramer(sound, onLoss)),
  };
}
