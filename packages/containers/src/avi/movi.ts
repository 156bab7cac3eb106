import type { Limits } from '@x/core';
import { hasTag, littleReader, scan } from '../bytes';
import { overrun, reportDamage } from '../damage';
import type { Entry } from '../entries';
import type { Source } from '../io/source';
import type { ReadOptions } from '../types';
import { listEnd, type AviHeader } from './header';

export interface MoviChunk {
  id: string;
  /** Of its header. */
  offset: number;
  size: number;
  /** Whether something was lost just before it. */
  afterDamage: boolean;
}

/** Where one stream's reading begins, and what it makes of each chunk from there on. */
export interface Cursor {
  from: number;
  take(chunk: MoviChunk): Promise<Entry | undefined>;
}

const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;

/** Walks the streams' chunks through every `movi` list, by their own headers and not by an index. */
export class MoviWalker {
  constructor(
    private readonly source: Source,
    private readonly header: AviHeader,
    private readonly limits: Limits | undefined,
  ) {}

  async *chunks(offset: number, options: Pick<ReadOptions, 'onDamage'>): AsyncGenerator<MoviChunk, void> {
    const { size: fileSize = Infinity } = this.source;
    let moviEnd = this.header.moviEnd;
    let lastGood = offset - 1;
    let afterDamage = false;
    for (;;) {
      const chunk = await this.headerAt(offset);
      const inMovi = offset < (moviEnd ?? Infinity);
      if (chunk?.list !== undefined) {
        if (chunk.list === 'movi') moviEnd = listEnd(offset, chunk.size);
        // A further segment is announced, so the file is cut if its frames do not follow.
        if (chunk.list === 'AVIX') moviEnd = offset + 24;
        lastGood = offset;
        offset += 12;
      } else if (chunk && (this.isKnown(chunk.id) || !inMovi) && offset + 8 + chunk.size <= fileSize) {
        if (chunk.id === 'idx1') moviEnd = offset;
        if (inMovi || this.isKnown(chunk.id)) lastGood = offset;
        yield { id: chunk.id, offset, size: chunk.size, afterDamage };
        afterDamage = false;
        offset = await this.after(offset, chunk.size);
      } else {
        const atEnd = (await this.source.read(offset, 1)).length === 0;
        // The size of the last good chunk may be what is wrong, so the search starts inside it.
        const next = atEnd ? undefined : await this.findChunk(fileSize < Infinity ? lastGood + 1 : offset + 1);
        if (next === undefined) {
          if (chunk?.id === 'idx1' || !inMovi || (atEnd && moviEnd === undefined)) return;
          const claimed = chunk && this.isKnown(chunk.id) ? chunk.size : undefined;
          return reportDamage(options, overrun(offset, claimed, this.limits));
        }
        reportDamage(options, `the AVI chunks are damaged at byte ${offset}; reading resumes at byte ${next}`);
        [offset, lastGood, afterDamage] = [next, next, true];
      }
    }
  }

  /** Chunks are padded to an even size, except by some writers. */
  private async after(offset: number, size: number): Promise<number> {
    const end = offset + 8 + size;
    if (size % 2 === 0) return end;
    const unpadded = await this.headerAt(end);
    const padded = await this.headerAt(end + 1);
    return unpadded && this.isKnown(unpadded.id) && !(padded && this.isKnown(padded.id)) ? end : end + 1;
  }

  private isKnown(id: string): boolean {
    const stream = /^(\d\d)[a-z]{2}$/i.exec(id) ?? /^ix(\d\d)$/.exec(id);
    return stream ? Number(stream[1]) < this.header.streams.length : /^(JUNK|JUNQ|idx1|indx|LIST|RIFF)$/.test(id);
  }

  private async headerAt(offset: number): Promise<{ id: string; size: number; list?: string } | undefined> {
    const head = await this.source.read(offset, 12);
    if (head.length < 8 || head[0] === 0) return undefined;
    const reader = littleReader(head, 'a chunk header');
    const [id, size, type] = [reader.latin1(4), reader.u32(), reader.latin1(reader.remaining)];
    const entered = (id === 'LIST' && (type === 'movi' || type === 'rec ')) || (id === 'RIFF' && type === 'AVIX');
    return { id, size, list: entered ? type : undefined };
  }

  /** The next stream chunk that ends at another chunk or with the file, which payload bytes hardly ever imitate. */
  private async findChunk(from: number): Promise<number | undefined> {
    const looksRight = (bytes: Uint8Array, at: number): boolean =>
      isDigit(bytes[at]) && isDigit(bytes[at + 1]) && ['dc', 'db', 'wb'].some((kind) => hasTag(bytes, kind, at + 2));
    for (
      let at = await scan(this.source, from, looksRight);
      at !== undefined;
      at = await scan(this.source, at + 1, looksRight)
    ) {
      const chunk = await this.headerAt(at);
      if (!chunk || !this.isKnown(chunk.id)) continue;
      if (this.source.size === undefined) return at;
      const end = await this.after(at, chunk.size);
      if (end === this.source.size || this.isKnown((await this.headerAt(end))?.id ?? '')) return at;
    }
    return undefined;
  }
}
