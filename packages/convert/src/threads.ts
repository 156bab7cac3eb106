import type { VideoCodec, WorkerPool } from '@x/core';
import type { OpenOptions } from './input/media';
import type { ConvertOptions } from './options';
import type { OutputFormat } from './output/formats';
import type { Platform } from './platform';

/** In nanoseconds: a job that one thread does in less is done before workers would be warm. */
const WORTH_STARTING = 1.2e9;
/** The same for the caller's pool, whose workers may be warm already. */
const WORTH_SHARING = 5e7;

/** In nanoseconds a pixel, for a codec that does not say. */
const USUAL_COST = 100;
const PLAIN_PATH_FACTOR = 15;
/** The pixels, over all frames, below which decoding gains nothing from workers. */
const WORTH_DECODING = 2 ** 26;

interface Encoding {
  format: OutputFormat;
  codec: VideoCodec | undefined;
  options: ConvertOptions;
}

/** The workers of one call: the caller's pool, or else one that is made when a job is large enough. */
export class Threads {
  private own: Promise<WorkerPool | undefined> | undefined;

  constructor(
    private readonly platform: Platform,
    private readonly options: Pick<OpenOptions, 'pool' | 'threads'>,
  ) {}

  /** `pixels` counts all frames. */
  async forDecoding(pixels: number): Promise<WorkerPool | undefined> {
    return pixels < WORTH_DECODING ? undefined : this.pool();
  }

  async forEncoding({ codec, format, options }: Encoding, pixels: number): Promise<WorkerPool | undefined> {
    // A picture is one key frame, which is searched like video at its best.
    const preset = format.name === 'avif' && format.still ? 'best' : (options.preset ?? 'balanced');
    const cost = codec?.encodingCost?.[preset] ?? USUAL_COST;
    const nanoseconds = pixels * cost * (options.simd === false ? PLAIN_PATH_FACTOR : 1);
    return nanoseconds < (this.options.pool ? WORTH_SHARING : WORTH_STARTING) ? undefined : this.pool();
  }

  async close(): Promise<void> {
    (await this.own)?.close();
  }

  private pool(): WorkerPool | Promise<WorkerPool | undefined> | undefined {
    const { pool, threads } = this.options;
    return threads === 1 ? undefined : (pool ?? (this.own ??= this.platform.createPool?.(threads)));
  }
}
