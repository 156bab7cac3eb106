// It uses no Node API, so that it can be bundled for a browser too.
import { Av1Encoder } from '@x/av1-min';
import { Btic1hDecoder, Btic1hEncoder } from '@x/btic1h';
import type { Decoder, DecoderOptions, Encoder, EncoderOptions } from '@x/core';
import { Rv40Decoder } from '@x/rv40';
import { Rv60Decoder, Rv60Encoder } from '@x/rv60';
import { SnowDecoder, SnowEncoder } from '@x/snow';

type SizedOptions = DecoderOptions & { width: number; height: number };

export interface Codec {
  title: string;
  /** As the command line names it, and its usual container. */
  codec: string;
  extension: string;
  format: 'I420' | 'RGBA';
  Encoder: new (options: EncoderOptions) => Encoder;
  Decoder?: new (options: SizedOptions) => Decoder;
}

export const CODECS: Codec[] = [
  { title: 'Snow', codec: 'snow', extension: 'avi', format: 'I420', Encoder: SnowEncoder, Decoder: SnowDecoder },
  { title: 'RV60', codec: 'rv60', extension: 'rmhd', format: 'I420', Encoder: Rv60Encoder, Decoder: Rv60Decoder },
  {
    title: 'BTIC1H',
    codec: 'btic1h',
    extension: 'avi',
    format: 'RGBA',
    Encoder: Btic1hEncoder,
    Decoder: Btic1hDecoder,
  },
  { title: 'AV1', codec: 'av1', extension: 'ivf', format: 'I420', Encoder: Av1Encoder },
];

export const DECODABLE = CODECS.filter(({ Decoder }) => Decoder);

/** Our decoder for a video track, if we have one. */
export function decoderFor(options: SizedOptions & { codec: string }): Decoder | undefined {
  if (options.codec === 'rv40' || options.codec === 'rv30') return new Rv40Decoder(options);
  const Decoder = CODECS.find(({ codec }) => codec === options.codec)?.Decoder;
  return Decoder && new Decoder(options);
}
