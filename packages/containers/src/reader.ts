// What each container's reader provides, and how that becomes a demuxer.
import { invalidOption, type CodecError, type Packet } from '@x/core';
import { reportDamage } from './damage';
import type { AudioTrack, MediaDemuxer, OpenOptions, ReadOptions, Track, VideoTrack } from './types';

/** How much sound comes before the time of a seek, in microseconds. It is enough for MP3's bit reservoir. */
export const PRE_ROLL = 500_000;

/** One reading of a file, from a time on. */
export interface Pass {
  start: number;
  video: boolean;
  audio: boolean;
  reusePackets?: boolean;
  onDamage?: (error: CodecError) => void;
  onAudioDamage?: (error: CodecError) => void;
}

/** A video packet, or sound as the container stores it, which need not be whole frames. */
export interface Chunk extends Packet {
  audio?: boolean;
  /** For sound with no time of its own, which starts where the chunk before it ends. */
  follows?: boolean;
}

/** Turns a track's chunks into codec frames. */
export interface Framer {
  add(chunk: Chunk): Packet[];
}

export type OnLoss = (damage: string | CodecError) => void;

export interface Reader extends Pick<MediaDemuxer, 'container' | 'tracks' | 'video' | 'metadata'> {
  audio?: AudioTrack;
  read(pass: Pass): AsyncIterable<Chunk>;
  /** There is one whenever there is `audio`. */
  framer?: (onLoss: OnLoss) => Framer;
}

const STILL_CODECS = ['mjpeg', 'png', 'bmp', 'gif'];

function isReadableAudio(track: Track): track is AudioTrack {
  return track.type === 'audio' && 'numberOfChannels' in track;
}

/** The tracks to read. `isSpare` marks those that only repeat another at a different bit rate. */
export function chooseTracks(
  tracks: Track[],
  { track, audioTrack, prefer }: OpenOptions,
  isSpare: (track: Track) => boolean = () => false,
): { video: VideoTrack | undefined; audio: AudioTrack | undefined } {
  function choose<T extends Track>(kind: string, all: T[], index: number | undefined, rank: (track: T) => number): T {
    if (index === undefined) return all.sort((a, b) => rank(a) - rank(b) || +isSpare(a) - +isSpare(b))[0];
    const found = all.find((each) => each === tracks[index]);
    if (found) return found;
    const choice = all.map((each) => tracks.indexOf(each)).join(', ') || 'none';
    throw invalidOption(`track ${index} is not ${kind} that can be read; the file has ${choice}`);
  }
  const videos = tracks.filter((each) => each.type === 'video');
  return {
    video: choose('video', videos, track, (each) => (prefer?.(each) ? 0 : 2) + +STILL_CODECS.includes(each.codec)),
    audio: choose('sound', tracks.filter(isReadableAudio), audioTrack, () => 0),
  };
}

export function toDemuxer(reader: Reader): MediaDemuxer {
  const { container, tracks, video, audio, metadata } = reader;

  /** The sound's frames from shortly before the start of a pass. */
  function framesOf({ start, onAudioDamage }: Pass): (chunk: Chunk) => Packet[] {
    const framer = reader.framer?.((damage) => reportDamage({ onDamage: onAudioDamage }, damage));
    const from = start > 0 ? start - PRE_ROLL : -Infinity;
    return (chunk) => framer?.add(chunk).filter(({ timestamp, duration }) => timestamp + duration >= from) ?? [];
  }

  async function* packets(options: ReadOptions = {}): AsyncGenerator<Packet, void> {
    const { time, start = 0, reusePackets, onDamage, onAudio, onAudioDamage = () => undefined } = options;
    const wanted = { start: time ?? start, video: !!video, audio: !!(audio && onAudio) };
    const pass = { ...wanted, reusePackets, onDamage, onAudioDamage };
    if (!pass.video && !pass.audio) return;
    const frames = pass.audio ? framesOf(pass) : () => [];
    for await (const chunk of reader.read(pass)) {
      if (chunk.audio) for (const packet of frames(chunk)) await onAudio?.(packet);
      else yield chunk;
    }
  }

  async function* audioPackets({ time = 0, onDamage }: ReadOptions = {}): AsyncGenerator<Packet, void> {
    if (!audio) return;
    const pass = { start: time, video: false, audio: true, onDamage, onAudioDamage: onDamage };
    const frames = framesOf(pass);
    for await (const chunk of reader.read(pass)) yield* frames(chunk);
  }

  return { container, tracks, video, audio, metadata, packets, audioPackets };
}
