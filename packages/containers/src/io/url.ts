import { concatBytes } from '@x/bitio';
import { CodecError } from '@x/core';
import { blobSource, type Source } from './source';

/** The pauses before each further try, in milliseconds. */
const RETRY_DELAYS = [100, 400, 1500, 4000];
/** A server may ask for a longer pause, up to this. */
const LONGEST_DELAY = 10_000;
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
const [WHOLE, PRECONDITION_FAILED, PAST_THE_END] = [200, 412, 416];

/** A part of the file, or the whole of it if `first` is undefined. */
interface Answer {
  body: Blob;
  first?: number;
  total?: number;
}

class RemoteFile {
  private size: number | undefined;
  /** Once the server has ignored a range, all that it sent. */
  private whole: Source | undefined;
  /** The headers by which we notice that the file was replaced. */
  private readonly validators = new Map<string, string>();

  constructor(
    private readonly url: string | URL,
    private readonly init: RequestInit,
  ) {}

  /** The bytes from `offset` on: at least one unless the file ends there, and perhaps fewer than asked for. */
  async readSome(offset: number, length: number): Promise<Uint8Array> {
    if (this.whole) return this.whole.read(offset, length);
    const { body, first, total } = await this.request(offset, offset + length - 1);
    if (total !== undefined && total !== (this.size ??= total)) throw this.changed();
    if (first === undefined) return (this.whole = blobSource(body)).read(offset, length);
    if (first > offset || (first + body.size <= offset && offset < (this.size ?? 0))) {
      throw this.fault('answers with another range than was asked for');
    }
    return blobSource(body).read(offset - first, length);
  }

  /** For a server that does not tell the size: finds the last byte by doubling, and then by halving. */
  async findSize(): Promise<number> {
    let [low, high] = [0, Infinity];
    while (this.size === undefined && low < high) {
      const offset = high === Infinity ? 16 * low : Math.floor((low + high) / 2);
      if (offset > Number.MAX_SAFE_INTEGER) throw this.fault('does not show where it ends');
      if ((await this.readSome(offset, 1)).length > 0) low = offset + 1;
      else high = offset;
    }
    return (this.size ??= low);
  }

  private async request(first: number, last: number): Promise<Answer> {
    const headers = new Headers(this.init.headers);
    headers.set('Range', `bytes=${first}-${last}`);
    for (let tries = 0; ; tries++) {
      let delay = RETRY_DELAYS.at(tries);
      try {
        const response = await fetch(this.url, { ...this.init, headers });
        const { ok, status } = response;
        if (ok || status === PAST_THE_END) return await this.answer(response, first);
        await response.body?.cancel();
        if (status === PRECONDITION_FAILED) throw this.changed();
        if (!delay || !PASSING_STATUSES.includes(status)) throw this.fault(`answers with status ${status}`);
        delay = Math.max(delay, Math.min(1000 * Number(response.headers.get('Retry-After')) || 0, LONGEST_DELAY));
      } catch (error) {
        if (error instanceof CodecError || this.init.signal?.aborted) throw error;
        if (!delay) throw this.fault(`cannot be fetched: ${(error as Error).message}`, error);
      }
      await this.pause(delay);
    }
  }

  private async answer(response: Response, asked: number): Promise<Answer> {
    const { headers, status } = response;
    // A page from another origin sees no Content-Range unless the server exposes it.
    const [, first = asked, total] = /(?:(\d+)-\d+|\*)\/(\d+)?/.exec(headers.get('Content-Range') ?? '') ?? [];
    const range = { first: Number(first), total: total ? Number(total) : undefined };
    if (status === PAST_THE_END) {
      await response.body?.cancel();
      return { ...range, body: new Blob() };
    }
    // Mirrors may differ in their dates, so the date counts only where there is no entity tag.
    const name = headers.has('ETag') ? 'ETag' : 'Last-Modified';
    const value = headers.get(name)?.replace(/^W\//, '');
    if (value && value !== (this.validators.get(name) ?? value)) {
      await response.body?.cancel();
      throw this.changed();
    }
    if (value) this.validators.set(name, value);
    const body = await response.blob();
    return status === WHOLE ? { body, total: body.size } : { ...range, body };
  }

  /** An abort ends it early, and the next `fetch` then throws its reason. */
  private pause(milliseconds: number): Promise<void> {
    const { signal } = this.init;
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', end);
        resolve();
      };
      const timer = setTimeout(end, milliseconds);
      signal?.addEventListener('abort', end);
    });
  }

  private changed(): CodecError {
    return this.fault('has changed while it was being read');
  }

  private fault(message: string, cause?: unknown): CodecError {
    return new CodecError('network', `${String(this.url).slice(0, 200)} ${message}`, { cause });
  }
}

/**
 * A source over HTTP range requests. If the server ignores ranges, the whole file is downloaded. Passing faults are
 * tried again for some seconds; lasting ones, and a file that changes meanwhile, throw with the code `network`.
 */
export async function urlSource(url: string | URL, init: RequestInit = {}): Promise<Source> {
  const file = new RemoteFile(url, init);
  const size = await file.findSize();
  return {
    size,
    async read(offset, length) {
      const parts: Uint8Array[] = [];
      for (const end = Math.min(size, offset + length); offset < end; offset += parts[parts.length - 1].length) {
        parts.push(await file.readSome(offset, end - offset));
      }
      return parts.length === 1 ? parts[0] : concatBytes(parts);
    },
  };
}
