import { moved, type Service } from '@x/core';
import type { Btic1hDecoderOptions } from '../decoding/sequence';
import { Workspace, type ParsedFrame } from '../decoding/workspace';
import { readChunks } from '../syntax/chunks';

type ParserOptions = Pick<Btic1hDecoderOptions, 'width' | 'height' | 'simd'>;

/** A packet to parse. */
export interface ParseJob {
  data: Uint8Array;
  mode: number;
  /** The whole buffer of records that are done with. Fresh memory costs a page fault for every 4 kB. */
  spare: Uint8Array | undefined;
}

/** The worker's half of decoding. */
export class Parser {
  private readonly workspace: Workspace;

  constructor(options: ParserOptions) {
    this.workspace = new Workspace(options, options.simd);
  }

  /** The records come in one buffer, which is `spare` if that is long enough. */
  parse({ data, mode, spare }: ParseJob): ParsedFrame {
    const { color, alpha, ...rest } = this.workspace.parse(readChunks(data), mode);
    const length = color.length + (alpha?.length ?? 0);
    const bytes = spare && spare.length >= length ? spare : new Uint8Array(2 * length);
    bytes.set(color);
    if (alpha) bytes.set(alpha, color.length);
    const copies = { color: bytes.subarray(0, color.length), alpha: alpha && bytes.subarray(color.length, length) };
    return moved({ ...rest, ...copies }, [bytes]);
  }
}

/** Serves a {@link Parser}. */
export const parserService: Service<ParserOptions, Parser> = {
  name: 'btic1h/parser',
  create: (options) => new Parser(options),
};
