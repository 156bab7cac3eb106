// It uses no Node API, so that it can be bundled for a browser too.
import { Av1Encoder } from '@x/av1-min';
import { av1 } from '@x/av1-min/codec';
import { Btic1hDecoder, Btic1hEncoder } from '@x/btic1h';
import { btic1h } from '@x/btic1h/codec';
import type { Decoder, DecoderOptions, Encoder, EncoderOptions, PixelFormat, VideoCodec } from '@x/core';
import { Rv40Decoder } from '@x/rv40';
import { rv30, rv40 } from '@x/rv40/codec';
import { Rv60Decoder, Rv60Encoder } from '@x/rv60';
import { rv60 } from '@x/rv60/codec';
import { SnowDecoder, SnowEncoder } from '@x/snow';
import { snow } from '@x/snow/codec';

type SizedOptions = DecoderOptions & { width: number; height: number };

export interface Codec {
  title: string;
  /** As the command line names it, and its usual container. */
  codec: string;
  extension: string;
  format: PixelFormat;
  Encoder: new (options: EncoderOptions) => Encoder;
  Decoder?: new (options: SizedOptions) => Decoder;
}

/** Each descriptor with its usual container, and with its classes: it would load them asynchronously, within the timed work. */
const ENTRIES: [VideoCodec, string, Partial<Pick<Codec, 'Encoder' | 'Decoder'>>][] = [
  [snow, 'avi', { Encoder: SnowEncoder, Decoder: SnowDecoder }],
  [rv60, 'rmhd', { Encoder: Rv60Encoder, Decoder: Rv60Decoder }],
  [btic1h, 'avi', { Encoder: Btic1hEncoder, Decoder: Btic1hDecoder }],
  [av1, 'ivf', { Encoder: Av1Encoder }],
  [rv40, 'rmvb', { Decoder: Rv40Decoder }],
  [rv30, 'rm', { Decoder: Rv40Decoder }],
];

/** The codecs that have an encoder. */
export const CODECS: Codec[] = ENTRIES.flatMap(([{ title, name, formats }, extension, { Encoder, Decoder }]) =>
  Encoder ? [{ title, codec: name, extension, format: formats[0], Encoder, Decoder }] : [],
);

export const DECODABLE = CODECS.filter(({ Decoder }) => Decoder);

/** Our decoder for a video track, if we have one. */
export function decoderFor(options: SizedOptions & { codec: string }): Decoder | undefined {
  const Decoder = ENTRIES.find(([{ name }]) => name === options.codec)?.[2].Decoder;
  return Decoder && new Decoder(options);
}
