import { checkPacketSize, invalidData, type Limits } from '@x/core';
import { hasTag } from '../bytes';
import { isDamage } from '../damage';
import { measureFrameRate, readPackets, type Entry } from '../entries';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { frameTime } from '../time';
import type { Demuxer, InputFormat, ReadOptions } from '../types';
import { clusterFrames, elementAt, type Extent } from './clusters';
import { Element, Id } from './ebml';
import { parseTrack, strippedHeader } from './tracks';

const HEADERS: number[] = [Id.SeekHead, Id.Info, Id.Tracks];

class MatroskaFile {
  private readonly headers = new Map<number, Element>();
  private segment: Extent = { id: Id.Segment, body: 0, end: 0 };
  private firstCluster = 0;

  constructor(
    private readonly source: Source,
    private readonly limits: Limits | undefined,
  ) {}

  async open(): Promise<Demuxer> {
    const { source, limits } = this;
    const docType = await this.readHeaders();
    const info = this.headers.get(Id.Info) ?? new Element();
    const entries = [...((this.headers.get(Id.Tracks) ?? (await this.sought(Id.Tracks)))?.all(Id.TrackEntry) ?? [])];
    if (entries.length === 0) throw invalidData('the Matroska file lists no tracks');
    const tracks = entries.map(parseTrack);
    const video = tracks.find((track) => track.type === 'video');
    const entry = video ? entries[tracks.indexOf(video)] : new Element();
    const tick = (info.uint(Id.TimestampScale) || 1e6) / 1000;
    const walk = (options: ReadOptions): AsyncGenerator<Entry> =>
      this.walk(entry, tick, video?.frameRate ? frameTime(1, video.frameRate) : 0, options);
    if (video) {
      const ticks = info.float(Id.Duration);
      if (ticks && Number.isFinite(ticks)) video.duration = Math.round(ticks * tick);
      if (source.size !== undefined) video.frameRate ??= await measureFrameRate(walk, tick);
    }
    const metadata = { title: info.text(Id.Title), encoder: info.text(Id.WritingApp) };
    return {
      container: docType === 'webm' ? 'webm' : 'matroska',
      tracks,
      video,
      metadata: Object.fromEntries(Object.entries(metadata).filter(([, value]) => value)),
      packets: (options = {}) => readPackets(source, walk, options, limits),
    };
  }

  private async readHeaders(): Promise<string> {
    const ebml = await elementAt(this.source, 0);
    const docType = (await this.load(ebml)).text(Id.DocType);
    this.segment = await elementAt(this.source, ebml.end);
    if (this.segment.id !== Id.Segment) throw invalidData('the Matroska file has no segment');
    let offset = this.segment.body;
    while (offset < this.segment.end && (await this.source.read(offset, 1)).length > 0) {
      const element = await elementAt(this.source, offset);
      if (element.id === Id.Cluster) break;
      if (element.end === Infinity) throw invalidData('a Matroska header has no size');
      if (HEADERS.includes(element.id)) this.headers.set(element.id, await this.load(element));
      offset = element.end;
    }
    this.firstCluster = offset;
    return docType;
  }

  private async load({ body, end }: Extent): Promise<Element> {
    checkPacketSize(end - body, this.limits, 'a Matroska header');
    return new Element(await this.source.read(body, end - body));
  }

  /** A top-level element that the seek head points to. */
  private async sought(id: number): Promise<Element | undefined> {
    for (const seek of this.headers.get(Id.SeekHead)?.all(Id.Seek) ?? []) {
      if (seek.uint(Id.SeekId) !== id) continue;
      const element = await elementAt(this.source, this.segment.body + (seek.uint(Id.SeekPosition) ?? 0));
      return element.id === id ? this.load(element) : undefined;
    }
    return undefined;
  }

  /** The last cluster that the cues list at or before a time; without sound cues, the first. */
  private async clusterAt(track: number, ticks: number): Promise<number> {
    try {
      let found = this.firstCluster;
      for (const point of (await this.sought(Id.Cues))?.all(Id.CuePoint) ?? []) {
        const place = point.child(Id.CueTrackPositions);
        if ((point.uint(Id.CueTime) ?? Infinity) > ticks) break;
        if (place.uint(Id.CueTrack) === track) found = this.segment.body + (place.uint(Id.CueClusterPosition) ?? 0);
      }
      return (await elementAt(this.source, found)).id === Id.Cluster ? found : this.firstCluster;
    } catch (error) {
      if (!isDamage(error)) throw error;
      return this.firstCluster;
    }
  }

  private async *walk(entry: Element, tick: number, duration: number, options: ReadOptions): AsyncGenerator<Entry> {
    const number = entry.uint(Id.TrackNumber);
    if (number === undefined) return;
    const prefix = strippedHeader(entry);
    const from = options.start ? await this.clusterAt(number, options.start / tick) : this.firstCluster;
    for await (const frame of clusterFrames(this.source, [from, this.segment.end], options, this.limits)) {
      const { track, offset, size, key, ticks, lace } = frame;
      if (track === number)
        yield { offset, size, prefix, key, timestamp: Math.round(ticks * tick) + lace * duration, duration };
    }
  }
}

export const matroska: InputFormat = {
  recognises: (head) => hasTag(head, '\x1a\x45\xdf\xa3'),
  open: (source, limits) => new MatroskaFile(windowed(source), limits).open(),
};
