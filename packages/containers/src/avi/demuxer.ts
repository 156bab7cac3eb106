import { latin1 } from '../bytes';
import { startsKeyFrame } from '../codec-tags';
import { readChunks, type Entry } from '../entries';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { chooseTracks, type Pass, type Reader } from '../reader';
import { frameAt, frameTiming } from '../time';
import type { OpenOptions, VideoTrack } from '../types';
import { readAviHeader, type AviHeader } from './header';
import { indexEntries, isFrameChunk, streamId, type IndexEntry } from './index-reader';
import { MoviWalker, type Cursor, type MoviChunk } from './movi';
import { AviSound } from './sound';

/** Enough of a packet for `startsKeyFrame`, whatever the length of an RV60 fragment table. */
const SNIFF_BYTES = 2064;

/** Frames come from the chunks themselves. The index, which is often missing or wrong, only adds key flags and seeks. */
class AviVideo {
  private readonly stream: string;

  constructor(
    private readonly source: Source,
    private readonly index: (stream: string) => AsyncGenerator<IndexEntry, void>,
    private readonly header: AviHeader,
    private readonly video: VideoTrack,
  ) {
    this.stream = streamId(header, video);
  }

  async cursor(start: number): Promise<Cursor> {
    const { codec, frameRate } = this.video;
    const unpack = this.header.streams[Number(this.stream)].raw?.unpack;
    const first = await this.seek(frameAt(start, frameRate));
    const index = this.index(this.stream);
    let listed = (await index.next()).value;
    let frame = first?.frame ?? 0;
    let lost = false;
    const take = async ({ id, offset, size, afterDamage }: MoviChunk): Promise<Entry | undefined> => {
      lost ||= afterDamage;
      if (!isFrameChunk(id, this.stream)) return undefined;
      while (listed && listed.offset < offset) listed = (await index.next()).value;
      const entry = listed && listed.offset === offset ? listed : undefined;
      if (lost) frame = Math.max(frame, entry?.frame ?? frame + 1);
      lost = false;
      const sniffed = startsKeyFrame(codec, await this.source.read(offset + 8, Math.min(size, SNIFF_BYTES)));
      const key = size > 0 && (sniffed ?? (frame === 0 || entry?.key === true));
      return { offset: offset + 8, size, key, unpack, ...frameTiming(frame++, frameRate) };
    };
    return { from: first?.offset ?? this.header.movi, take };
  }

  /** The last key frame that the index lists at or before `frame`, if a frame really lies there. */
  private async seek(frame: number): Promise<IndexEntry | undefined> {
    if (frame === 0) return undefined;
    let found: IndexEntry | undefined;
    for await (const entry of this.index(this.stream)) {
      if (entry.frame > frame) break;
      if (entry.key) found = entry;
    }
    const head = found && (await this.source.read(found.offset, 8 + SNIFF_BYTES));
    if (!head || !isFrameChunk(latin1(head.subarray(0, 4)), this.stream)) return undefined;
    return startsKeyFrame(this.video.codec, head.subarray(8)) === false ? undefined : found;
  }
}

export async function openAvi(file: Source, options: OpenOptions): Promise<Reader> {
  const [source, limits] = [windowed(file), options.limits];
  const header = await readAviHeader(source, limits);
  const tracks = header.streams.map(({ track }) => track);
  const { video, audio } = chooseTracks(tracks, options);
  const index = (stream: string): AsyncGenerator<IndexEntry, void> => indexEntries(file, header, stream);
  const pictures = video && new AviVideo(source, index, header, video);
  // Frames are timed by their place, from 0, so a late start of the video makes the sound early instead.
  const origin = header.streams.find(({ track }) => track === video)?.start ?? 0;
  const sound = audio && (await new AviSound(source, index, header, audio, origin).open());

  async function* walk(pass: Pass): AsyncGenerator<Entry> {
    const cursors: Cursor[] = [];
    if (pictures && pass.video) cursors.push(await pictures.cursor(pass.start));
    if (sound && pass.audio) cursors.push(await sound.cursor(pass.start));
    const from = Math.min(...cursors.map((cursor) => cursor.from));
    for await (const chunk of new MoviWalker(source, header, limits).chunks(from, pass)) {
      for (const cursor of cursors) {
        const entry = chunk.offset >= cursor.from && (await cursor.take(chunk));
        if (entry) yield entry;
      }
    }
  }

  return {
    container: 'avi',
    tracks,
    video,
    audio,
    metadata: header.metadata,
    read: (pass) => readChunks(source, walk, pass, limits),
    framer: sound && ((onLoss) => sound.framer(onLoss)),
  };
}
