import type { BlockReport, Decoder, Frame, PacketInput } from '@x/core';
import { blockReporter } from './decoding/report';
import { Sequence, type Btic1hDecoderOptions } from './decoding/sequence';
import { readChunks } from './syntax/chunks';

export type { Btic1hDecoderOptions };

/** Decodes BTIC1H to RGBA. Each packet gives one frame at once; an empty packet repeats the picture before it. */
export class Btic1hDecoder implements Decoder {
  private readonly sequence: Sequence;
  private readonly inspect: boolean | undefined;
  private packetCount = 0;

  constructor(options: Btic1hDecoderOptions) {
    this.sequence = new Sequence(options);
    this.inspect = options.inspect;
  }

  /** Decodes one packet. After an error, frames that skip blocks are refused until one comes that does not. */
  decode(packet: PacketInput): Frame[] {
    const { sequence } = this;
    const { workspace } = sequence;
    const index = this.packetCount++;
    try {
      if (packet.data.length === 0) return sequence.show(undefined, packet);
      const blocks: BlockReport[] = [];
      const listener = this.inspect ? blockReporter(workspace.records, workspace.grid.columns, blocks) : undefined;
      const parsed = workspace.parse(...sequence.split(packet.data), listener);
      const frames = sequence.show(parsed, packet);
      if (listener) frames[0].report = { type: parsed.skips ? 'P' : 'I', bytes: packet.data.length, blocks };
      return frames;
    } catch (error) {
      throw sequence.lose(error, index);
    }
  }

  /** BTIC1H holds no frames back, so this returns none. */
  flush(): Frame[] {
    return [];
  }

  /** Forgets all frames, as after a seek. */
  reset(): void {
    this.sequence.reset();
    this.packetCount = 0;
  }
}

/** A smaller copy of a picture. It fits a decoder both as its options and as its packet. */
export interface MipmapLevel {
  /** A view of the packet that it came in. */
  data: Uint8Array;
  width: number;
  height: number;
}

/** The smaller levels in the packet of a `width` by `height` picture, the largest first. */
export function mipmapLevels(data: Uint8Array, width: number, height: number): MipmapLevel[] {
  // Unlike `map`, this leaves out the levels that are missing.
  return readChunks(data).mipmaps.flatMap((level, i) => {
    return { data: level, width: Math.ceil(width / 2 ** (i + 1)), height: Math.ceil(height / 2 ** (i + 1)) };
  });
}
