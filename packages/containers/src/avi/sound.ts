import { aacConfigFromAdts } from '../audio/aac';
import { adtsHeader, HEADER_BYTES, headerReader } from '../audio/frame-headers';
import { wholeFrames } from '../audio/framers';
import { SyncFramer } from '../audio/sync-framer';
import { latin1 } from '../bytes';
import type { Entry } from '../entries';
import type { Source } from '../io/source';
import { PRE_ROLL, type Framer, type OnLoss } from '../reader';
import type { AudioTrack } from '../types';
import type { AviHeader } from './header';
import { isFrameChunk, streamId, type IndexEntry } from './index-reader';
import { MoviWalker, type Cursor, type MoviChunk } from './movi';

/** How far into the file we look for the first sound, which a pipe can still come back from. */
const PEEK_BYTES = 2 ** 19;

/** An audio stream. Its chunks have no times: each starts where those before it end (docs/realaudio.md, 7.2). */
export class AviSound {
  private readonly stream: string;
  private readonly start: number;
  private readonly durationOf: (size: number) => number;
  private isAdts = false;

  constructor(
    private readonly source: Source,
    private readonly index: (stream: string) => AsyncGenerator<IndexEntry, void>,
    private readonly header: AviHeader,
    private readonly track: AudioTrack,
    origin: number,
  ) {
    this.stream = streamId(header, track);
    const { start, durationOf = () => 0 } = header.streams[Number(this.stream)];
    [this.start, this.durationOf] = [start - origin, durationOf];
  }

  /** AAC without a setup comes with ADTS headers, from the first of which we make one. */
  async open(): Promise<this> {
    const { source, header, track } = this;
    if (track.codec !== 'aac' || track.description) return this;
    const chunks = new MoviWalker(source, header, undefined).chunks(header.movi, { onDamage: () => undefined });
    for await (const { id, offset, size } of chunks) {
      if (size >= HEADER_BYTES && isFrameChunk(id, this.stream)) {
        const head = await source.read(offset + 8, HEADER_BYTES);
        this.isAdts = adtsHeader(head, 0) !== undefined;
        if (this.isAdts) track.description = aacConfigFromAdts(head);
        break;
      }
      if (offset + size > header.movi + PEEK_BYTES) break;
    }
    return this;
  }

  framer(onLoss: OnLoss): Framer {
    const readHeader = this.isAdts ? adtsHeader : headerReader(this.track.codec);
    return readHeader ? new SyncFramer(readHeader, onLoss) : wholeFrames(this.track);
  }

  async cursor(start: number): Promise<Cursor> {
    const first = await this.seek(start - PRE_ROLL);
    let { time } = first;
    const listed = this.timedIndex();
    let lost = false;
    const take = async ({ id, offset, size, afterDamage }: MoviChunk): Promise<Entry | undefined> => {
      lost ||= afterDamage;
      if (!isFrameChunk(id, this.stream)) return undefined;
      // Only the index knows how much sound was lost.
      while (lost) {
        const { value } = await listed.next();
        if (value?.offset === offset) time = value.time;
        lost = value !== undefined && value.offset < offset;
      }
      const [timestamp, duration] = [time, this.durationOf(size)];
      time += duration;
      return { audio: true, offset: offset + 8, size, key: true, timestamp, duration };
    };
    return { from: first.offset, take };
  }

  private async *timedIndex(): AsyncGenerator<{ offset: number; time: number }, undefined> {
    let time = this.start;
    for await (const { offset, size } of this.index(this.stream)) {
      yield { offset, time };
      time += this.durationOf(size);
    }
  }

  private async seek(time: number): Promise<{ offset: number; time: number }> {
    const first = { offset: this.header.movi, time: this.start };
    if (time <= 0) return first;
    let found = first;
    for await (const entry of this.timedIndex()) {
      if (entry.time > time) break;
      found = entry;
    }
    return isFrameChunk(latin1(await this.source.read(found.offset, 4)), this.stream) ? found : first;
  }
}
