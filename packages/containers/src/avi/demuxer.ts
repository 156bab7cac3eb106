import { checkPictureSize, type Limits, type Packet } from '@x/core';
import { hasTag, latin1 } from '../bytes';
import { startsKeyFrame } from '../codec-tags';
import { isDamage, reportDamage } from '../damage';
import { readPackets, type Entry } from '../entries';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { frameAt, frameTiming } from '../time';
import type { Demuxer, InputFormat, ReadOptions, Track, VideoTrack } from '../types';
import { readAviHeader, type AviHeader } from './header';
import { indexEntries, isFrameChunk, type IndexEntry } from './index-reader';
import { MoviWalker } from './movi';

/** Enough of a packet for `startsKeyFrame`, whatever the length of an RV60 fragment table. */
const SNIFF_BYTES = 2064;

/** Frames come from the chunks themselves. The index, which is often missing or wrong, only adds key flags and seeks. */
class AviDemuxer implements Demuxer {
  readonly container = 'avi';
  readonly tracks: Track[];
  readonly video: VideoTrack | undefined;
  readonly metadata: Record<string, string>;
  private readonly source: Source;
  /** The video stream's number as chunk ids spell it. */
  private readonly stream: string;

  constructor(
    private readonly file: Source,
    private readonly header: AviHeader,
    private readonly limits: Limits | undefined,
  ) {
    this.source = windowed(file);
    this.tracks = header.streams.map(({ track }) => track);
    this.video = this.tracks.find((track) => track.type === 'video');
    this.metadata = header.metadata;
    this.stream = String(this.video && this.tracks.indexOf(this.video)).padStart(2, '0');
  }

  async *packets(options: ReadOptions = {}): AsyncGenerator<Packet, void> {
    const { video } = this;
    if (!video) return;
    const { raw } = this.header.streams[Number(this.stream)];
    if (raw) checkPictureSize(video.width, video.height, this.limits);
    for await (const packet of readPackets(this.source, (each) => this.walk(video, each), options, this.limits)) {
      try {
        if (raw && packet.data.length > 0) packet.data = raw.unpack(packet.data);
      } catch (error) {
        if (!isDamage(error)) throw error;
        reportDamage(options, error);
        continue;
      }
      yield packet;
    }
  }

  private async *walk(video: VideoTrack, options: ReadOptions): AsyncGenerator<Entry> {
    const first = await this.seek(frameAt(options.start ?? 0, video.frameRate));
    const index = indexEntries(this.file, this.header, this.stream);
    let listed = (await index.next()).value;
    let frame = first?.frame ?? 0;
    let lost = false;
    const walker = new MoviWalker(this.source, this.header, this.limits);
    for await (const { id, offset, size, afterDamage } of walker.chunks(first?.offset ?? this.header.movi, options)) {
      lost ||= afterDamage;
      if (!isFrameChunk(id, this.stream)) continue;
      while (listed && listed.offset < offset) listed = (await index.next()).value;
      const entry = listed && listed.offset === offset ? listed : undefined;
      if (lost) frame = Math.max(frame, entry?.frame ?? frame + 1);
      lost = false;
      const sniffed = startsKeyFrame(video.codec, await this.source.read(offset + 8, Math.min(size, SNIFF_BYTES)));
      const key = size > 0 && (sniffed ?? (frame === 0 || entry?.key === true));
      yield { offset: offset + 8, size, key, ...frameTiming(frame++, video.frameRate) };
    }
  }

  /** The last key frame that the index lists at or before `frame`, if a frame really lies there. */
  private async seek(frame: number): Promise<IndexEntry | undefined> {
    if (frame === 0) return undefined;
    let found: IndexEntry | undefined;
    for await (const entry of indexEntries(this.file, this.header, this.stream)) {
      if (entry.frame > frame) break;
      if (entry.key) found = entry;
    }
    const head = found && (await this.source.read(found.offset, 8 + SNIFF_BYTES));
    if (!head || !isFrameChunk(latin1(head.subarray(0, 4)), this.stream)) return undefined;
    return startsKeyFrame(this.video?.codec ?? '', head.subarray(8)) === false ? undefined : found;
  }
}

export const avi: InputFormat = {
  recognises: (head) => hasTag(head, 'RIFF') && hasTag(head, 'AVI', 8),
  open: async (source, limits) => new AviDemuxer(source, await readAviHeader(windowed(source), limits), limits),
};
