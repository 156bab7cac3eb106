import { CodecError, type Limits } from '@x/core';
import { pcmFrameBytes } from '../audio/pcm';
import { preSkip } from '../audio/xiph';
import { overrun } from '../damage';
import type { Entry } from '../entries';
import type { Source } from '../io/source';
import type { AudioTrack, VideoTrack } from '../types';
import { topLevelBoxes, type Box } from './box';
import { EditFilter, parseEdits, type Edit } from './edits';
import { FragmentReader } from './fragments';
import { SampleTable, type Sample } from './samples';
import { afterDates, type MovTrack } from './tracks';

/** Comes before a walker reads on from this offset, so that a pipe's other track can first be read up to there. */
export interface Barrier {
  barrier: number;
}

/** Each edit is a walk of its own through the samples, so their product is bounded. */
const MAX_EDIT_STEPS = 2 ** 28;

/** Lists one track's samples, from its tables and its fragments, as its edit list shows them. */
export class TrackWalker {
  readonly tick: number;
  readonly isFragmented: boolean;
  private readonly table: SampleTable;
  private readonly edits: Edit[];
  private readonly movieTick: number;
  private readonly frameBytes: number;
  private isEdited = false;

  constructor(
    private readonly source: Source,
    private readonly movie: { moov: Box; end: number },
    private readonly parsed: MovTrack & { track: VideoTrack | AudioTrack },
    private readonly limits: Limits | undefined,
  ) {
    const { trak, track } = parsed;
    this.frameBytes = track.type === 'audio' ? pcmFrameBytes(track) : 0;
    this.table = new SampleTable(trak.require('mdia', 'minf', 'stbl'), limits, this.frameBytes);
    this.tick = 1e6 / (afterDates(trak.require('mdia', 'mdhd')) || 1);
    this.movieTick = 1e6 / (afterDates(movie.moov.require('mvhd')) || 1);
    this.edits = parseEdits(trak, this.movieTick, this.tick);
    this.isFragmented = movie.moov.find('mvex') !== undefined;
    if (this.edits.length > 1 && this.edits.length * this.table.count > MAX_EDIT_STEPS) {
      throw new CodecError('unsupported', `an edit list of ${this.edits.length} edits is too long for this track`);
    }
    // The edit list of a fragmented file is written before its length is known.
    if (this.isFragmented && this.edits.length === 1 && this.table.count > 0) this.edits[0].to = Infinity;
  }

  /** The frame count and duration, where the tables hold them. */
  measure(): Pick<VideoTrack, 'frameCount' | 'duration' | 'edited'> {
    const { table, edits, source } = this;
    this.isEdited = edits[0].from > -Infinity;
    if (this.isFragmented) return {};
    const whole = { frameCount: table.count, duration: Math.round(table.duration * this.tick) };
    if (!this.isEdited) return whole;
    let [frameCount, start, end, unread] = [0, Infinity, 0, edits.length * (source.size ?? 2 ** 32)];
    for (const edit of edits) {
      const filter = new EditFilter(edit, this.movieTick);
      for (const sample of table.samples(false)) {
        if (filter.isDone || (unread -= sample.size || 1) < 0) break;
        const shown = filter.video(sample).at(-1);
        if (shown)
          [frameCount, start, end] = [
            frameCount + 1,
            Math.min(start, shown.timestamp),
            Math.max(end, shown.timestamp + shown.duration),
          ];
      }
    }
    this.isEdited = edits.length > 1 || frameCount !== table.count;
    return this.isEdited && unread >= 0 ? { frameCount, duration: Math.max(0, end - start), edited: true } : whole;
  }

  async *entries(): AsyncGenerator<Entry | Barrier> {
    const { track, raw } = this.parsed;
    const { size: fileSize = Infinity } = this.source;
    for (const edit of this.edits) {
      const filter = new EditFilter(edit, this.movieTick);
      // Samples that overlap could otherwise make a small file yield without end.
      let unread = fileSize;
      for await (const batch of this.batches()) {
        if ('barrier' in batch) yield batch;
        else {
          for (const sample of batch) {
            if ((unread -= sample.size || 1) < 0 || sample.offset + sample.size > fileSize) {
              throw overrun(sample.offset, sample.size, this.limits);
            }
            if (track.type === 'audio') {
              // The edit has skipped Opus's delay, which by our convention is the decoder's to do.
              const shift = edit.from > 0 ? Math.round(preSkip(track)) : 0;
              for (const shown of filter.audio(sample, this.frameBytes, edit === this.edits[0])) {
                yield { ...shown, audio: true, timestamp: shown.timestamp + shift };
              }
            } else {
              const flag = this.isEdited && this.edits.length > 1 ? { discard: false } : {};
              for (const shown of filter.video(sample)) yield { ...flag, ...shown, unpack: raw?.unpack };
            }
            if (filter.isDone) break;
          }
        }
        if (filter.isDone) break;
      }
    }
  }

  private async *batches(): AsyncGenerator<Iterable<Sample> | Barrier> {
    yield this.table.samples();
    if (!this.isFragmented) return;
    const { moov, end } = this.movie;
    const fragments = new FragmentReader(
      moov.require('mvex'),
      afterDates(this.parsed.trak.require('tkhd')),
      this.table.duration,
    );
    for await (const box of topLevelBoxes(this.source, this.limits, end)) {
      if (box.type === 'moof') yield fragments.samples(await box.load(), box.offset);
      yield { barrier: box.end };
    }
  }
}
