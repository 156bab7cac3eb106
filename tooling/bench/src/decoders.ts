import { Btic1hDecoder } from '@x/btic1h/decoder';
import type { VideoTrack } from '@x/containers';
import type { Decoder, DecoderOptions } from '@x/core';
import { Rv60Decoder } from '@x/rv60/decoder';
import { SnowDecoder } from '@x/snow/decoder';

export const DECODERS: Record<string, new (options: VideoTrack & DecoderOptions) => Decoder> = {
  snow: SnowDecoder,
  rv60: Rv60Decoder,
  btic1h: Btic1hDecoder,
};
