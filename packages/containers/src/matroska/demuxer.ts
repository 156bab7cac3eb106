import { checkPacketSize, invalidData, type CodecError } from '@x/core';
import { wholeFrames } from '../audio/framers';
import { isDamage, reportDamage } from '../damage';
import { measureFrameRate, readChunks, type Entry } from '../entries';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { chooseTracks, PRE_ROLL, type Pass, type Reader } from '../reader';
import { realAudioFramer } from '../realaudio/interleavers';
import { frameTime } from '../time';
import type { OpenOptions } from '../types';
import { clusterFrames, elementAt, type Extent } from './clusters';
import { Element, Id } from './ebml';
import { RunCounter } from './run-counter';
import { parseTrack, type MatroskaTrack } from './tracks';

const HEADERS: number[] = [Id.SeekHead, Id.Info, Id.Tracks];
/** How much earlier than the pictures of its time a block of sound may be stored, in microseconds. */
const SOUND_LEAD = 1e6;

class MatroskaFile {
  private readonly headers = new Map<number, Element>();
  private segment: Extent = { id: Id.Segment, body: 0, end: 0 };
  private firstCluster = 0;
  /** In microseconds. */
  private tick = 1000;
  private video: MatroskaTrack | undefined;
  private audio: MatroskaTrack | undefined;

  constructor(
    private readonly source: Source,
    private readonly options: OpenOptions,
  ) {}

  async open(): Promise<Reader> {
    const { source, options } = this;
    const docType = await this.readHeaders();
    const info = this.headers.get(Id.Info) ?? (await this.sought(Id.Info)) ?? new Element();
    const entries = [...((this.headers.get(Id.Tracks) ?? (await this.sought(Id.Tracks)))?.all(Id.TrackEntry) ?? [])];
    if (entries.length === 0) throw invalidData('the Matroska file lists no tracks');
    const parsed = await Promise.all(entries.map((entry) => parseTrack(entry, options.limits)));
    const tracks = parsed.map(({ track }) => track);
    const { video, audio } = chooseTracks(tracks, options);
    [this.video, this.audio] = [video, audio].map((chosen) => parsed.find(({ track }) => track === chosen));
    this.tick = (info.uint(Id.TimestampScale) || 1e6) / 1000;
    const walk = (pass: Pass): AsyncGenerator<Entry> => this.walk(pass);
    const duration = Math.round((info.float(Id.Duration) ?? 0) * this.tick);
    for (const track of [video, audio]) if (track && duration && Number.isFinite(duration)) track.duration = duration;
    if (video && source.size !== undefined) video.frameRate ??= await measureFrameRate(walk, this.tick);
    const metadata = { title: info.text(Id.Title), encoder: info.text(Id.WritingApp) };
    const realAudio = this.audio?.realAudio;
    return {
      container: docType === 'webm' ? 'webm' : 'matroska',
      tracks,
      video,
      audio,
      metadata: Object.fromEntries(Object.entries(metadata).filter(([, value]) => value)),
      read: (pass) => readChunks(source, walk, pass, options.limits),
      framer: audio && ((onLoss) => (realAudio ? realAudioFramer(realAudio, onLoss) : wholeFrames(audio))),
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
    checkPacketSize(end - body, this.options.limits, 'a Matroska header');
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
  private async clusterAt(track: number | undefined, ticks: number): Promise<number> {
    try {
      let found = this.firstCluster;
      for (const point of (await this.sought(Id.Cues))?.all(Id.CuePoint) ?? []) {
        if ((point.uint(Id.CueTime) ?? Infinity) > ticks) break;
        const place = [...point.all(Id.CueTrackPositions)].find((each) => each.uint(Id.CueTrack) === track);
        if (place) found = this.segment.body + (place.uint(Id.CueClusterPosition) ?? 0);
      }
      return (await elementAt(this.source, found)).id === Id.Cluster ? found : this.firstCluster;
    } catch (error) {
      if (!isDamage(error)) throw error;
      return this.firstCluster;
    }
  }

  private async *walk(pass: Pass): AsyncGenerator<Entry> {
    const { tick } = this;
    const [video, audio] = [pass.video ? this.video : undefined, pass.audio ? this.audio : undefined];
    if (video?.refusal) throw video.refusal;
    const frameRate = video?.track.type === 'video' ? video.track.frameRate : undefined;
    const usual = frameRate ? frameTime(1, frameRate) : 0;
    const runs = audio?.realAudio?.runPackets ? new RunCounter(audio.realAudio) : undefined;
    const start = runs ? 0 : pass.start - (audio ? PRE_ROLL + SOUND_LEAD : 0);
    const from = start > 0 ? await this.clusterAt((this.video ?? audio)?.number, start / tick) : this.firstCluster;
    const onDamage = (error: CodecError): void => {
      runs?.lose();
      reportDamage(pass, error);
    };
    for await (const frame of clusterFrames(this.source, [from, this.segment.end], { onDamage }, this.options.limits)) {
      const { offset, size, key, lace, durationTicks } = frame;
      const track = frame.track === video?.number ? video : frame.track === audio?.number ? audio : undefined;
      if (!track) continue;
      const place = { offset, size, prefix: track.prefix, unpack: track.unpack };
      const timestamp = Math.round(frame.ticks * tick - track.delay);
      const duration = Math.round((durationTicks ?? 0) * tick);
      if (track === video) yield { ...place, key, timestamp: timestamp + lace * usual, duration: duration || usual };
      else
        yield {
          ...place,
          audio: true,
          key: runs?.startsRun(timestamp) ?? true,
          timestamp,
          duration,
          follows: lace > 0,
        };
    }
  }
}

export function openMatroska(source: Source, options: OpenOptions): Promise<Reader> {
  return new MatroskaFile(windowed(source), options).open();
}
