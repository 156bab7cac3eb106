import { convertFrame, type EncoderOptions, type Frame, type Packet, type WorkerPool } from '@x/core';
import { Av1Encoder } from '../encoder';
import { DELIMITER_SIZE } from '../syntax/obu';
import { ThreadedAv1Encoder } from '../threads';
import type { Track } from './movie';

/** Codes the colours or the alpha of an animation as video. */
export class TrackEncoder implements Track {
  readonly sequence: Track['sequence'];
  readonly samples: Track['samples'] = [];
  private readonly encoder: Av1Encoder | ThreadedAv1Encoder;

  constructor(
    private readonly options: EncoderOptions,
    pool: WorkerPool | undefined,
  ) {
    const encoder = (this.encoder = pool ? new ThreadedAv1Encoder(options, pool) : new Av1Encoder(options));
    // The planner is private to users of the encoders, not to this package.
    this.sequence = (encoder instanceof Av1Encoder ? encoder['planner'] : encoder['planner']).sequence;
  }

  async add(frame: Frame): Promise<void> {
    this.keep(await this.encoder.encode(convertFrame(frame, this.options)));
  }

  async flush(): Promise<void> {
    this.keep(await this.encoder.flush());
  }

  close(): void {
    if ('close' in this.encoder) this.encoder.close();
  }

  private keep(packets: Packet[]): void {
    for (const { data, key } of packets) this.samples.push({ data: data.subarray(DELIMITER_SIZE), key });
  }
}
