import { cloneFrame, CodecError, type DecoderOptions, type Frame, type PacketInput } from '@x/core';
import { checkPacketSize, checkPictureSize, invalidData, invalidOption, type HeapPart } from '@x/core/kit';
import { readChunks, type Chunks } from '../syntax/chunks';
import type { ParsedFrame } from './frame-parser';
import { Workspace } from './workspace';

/** BTIC1H does not store the picture size, so it has to come from the container. */
export interface Btic1hDecoderOptions extends DecoderOptions {
  width: number;
  height: number;
}

/** Throws unless the options have a size within the limits. */
export function checkSize(options: Btic1hDecoderOptions): void {
  if (options?.width === undefined || options.height === undefined) {
    throw invalidOption('BTIC1H needs the width and height from the container');
  }
  checkPictureSize(options.width, options.height, options.limits);
}

/** What survives from frame to frame: the image mode, and the picture. Parsing needs only the first. */
export class Sequence {
  readonly workspace: Workspace;
  private readonly options: Btic1hDecoderOptions;
  private mode = 0;
  private picture: 'none' | 'sound' | 'lost' = 'none';

  constructor(options: Btic1hDecoderOptions, part?: HeapPart) {
    checkSize(options);
    this.options = { ...options };
    this.workspace = new Workspace(this.options, options.simd, part);
  }

  reset(): void {
    this.mode = 0;
    this.picture = 'none';
  }

  /** Takes a packet apart, and says in which image mode it is. */
  split(data: Uint8Array): [Chunks, mode: number] {
    checkPacketSize(data.length, this.options.limits);
    const chunks = readChunks(data);
    this.mode = chunks.mode ?? this.mode;
    return [chunks, this.mode];
  }

  /** Paints a parsed frame; without one, the picture repeats. */
  show(parsed: ParsedFrame | undefined, { key, timestamp = 0, duration = 0 }: Partial<PacketInput>): Frame[] {
    const { canvas } = this.workspace;
    if (parsed?.skips && this.picture !== 'sound') {
      // A stream may begin by skipping over black, but not where its container says that it does not begin.
      if (this.picture === 'lost' || key === false)
        throw invalidData('it depends on a frame that is missing or damaged');
      canvas.clear();
    }
    if (parsed) {
      canvas.paint(parsed);
      this.picture = 'sound';
    }
    if (this.picture !== 'sound') return [];
    const frame = canvas.view(timestamp, duration);
    return [this.options.reuseFrames ? frame : cloneFrame(frame)];
  }

  /** Notes that packet number `index` failed, and returns the error to throw for it. */
  lose(error: unknown, index: number): unknown {
    this.picture = 'lost';
    return error instanceof CodecError ? error.inFrame(index) : error;
  }
}
