import type { Frame, Service } from '@x/core';
import { moved, type EncoderSettings } from '@x/core/kit';
import { FrameEncoder } from '../encoding/frame-encoder';
import type { FrameJob } from '../encoding/job';
import { FrameType } from '../portable/unit';

/** What a row of a job gives. */
export interface RowResult {
  /** Of an anchor: the samples that became final. */
  band?: Uint8Array;
  /** After the last row: the packet's data, and the reconstruction if it is wanted. */
  data?: Uint8Array;
  reconstruction?: Frame;
}

/** What an {@link EncoderLane} is made with. */
export interface LaneOptions {
  settings: EncoderSettings;
  wantsReconstruction: boolean;
}

/** A frame encoder in a worker. It works a row at a time, so that the next anchor can follow a few rows behind. */
export class EncoderLane {
  private readonly encoder: FrameEncoder;
  private readonly wantsReconstruction: boolean;

  constructor({ settings, wantsReconstruction }: LaneOptions) {
    this.encoder = new FrameEncoder(settings);
    this.wantsReconstruction = wantsReconstruction;
  }

  start(job: FrameJob): void {
    this.encoder.start(job);
  }

  /** Takes what a row of an anchor gave in another lane. */
  importBand(index: number, row: number, band: Uint8Array): void {
    this.encoder.importBand(index, row, band);
  }

  encodeRow(row: number, type: FrameType): RowResult {
    const { encoder } = this;
    const result: RowResult = { data: encoder.encodeRow(row) };
    if (type !== FrameType.B) result.band = encoder.exportBand(row);
    if (result.data && this.wantsReconstruction) result.reconstruction = encoder.reconstruction();
    return moved(
      result,
      [result.band, result.data, result.reconstruction?.planes[0].data].filter((view) => view !== undefined),
    );
  }
}

/** Serves an {@link EncoderLane}. */
export const encoderService: Service<LaneOptions, EncoderLane> = {
  name: 'rv60/encoder',
  create: (options) => new EncoderLane(options),
};
