import { invalidOption, type Packet } from '@x/core';
import { littleWriter } from '../bytes';
import type { Sink } from '../io/sink';
import { bitmapInfoBytes, FILE_HEADER } from '../raw/dib';
import type { Muxer, VideoInit } from '../types';
import { checkCodec, resolveVideo } from '../writing/checks';

const V4_HEADER = 108;
const BITFIELDS = '\x03\0\0\0';

/** Plain pixels: 24 bits if all are opaque, else 32 with the longer header that can say where alpha is. */
function plainBitmap(video: VideoInit, rgba: Uint8Array): [header: Uint8Array, pixels: Uint8Array] {
  const { width, height } = video;
  if (rgba.length !== 4 * width * height)
    throw invalidOption(`${rgba.length} bytes are not a ${width}x${height} RGBA picture`);
  const step = rgba.some((byte, at) => (at & 3) === 3 && byte !== 255) ? 4 : 3;
  const stride = 4 * Math.ceil((step * width) / 4);
  const pixels = new Uint8Array(stride * height);
  for (let y = height - 1, from = 0; y >= 0; y--) {
    for (let at = y * stride, end = at + step * width; at < end; at += step, from += 4) {
      for (let channel = 0; channel < 3; channel++) pixels[at + channel] = rgba[from + 2 - channel];
      if (step === 4) pixels[at + 3] = rgba[from + 3];
    }
  }
  const info = bitmapInfoBytes(video, {
    bitCount: 8 * step,
    fourcc: step === 4 ? BITFIELDS : undefined,
    imageSize: pixels.length,
  });
  if (step === 3) return [info, pixels];
  const v4 = littleWriter().u32(V4_HEADER).bytes(info.subarray(4));
  v4.u32(0xff0000).u32(0xff00).u32(0xff).u32(0xff000000).latin1('BGRs');
  return [v4.zeros(V4_HEADER - v4.length).finish(), pixels];
}

/** Writes one picture as BMP: a BTIC1H frame, or `raw` 8-bit RGBA. */
export class BmpMuxer implements Muxer {
  private written = false;

  constructor(
    private readonly sink: Sink,
    private readonly video: VideoInit,
  ) {
    resolveVideo('bmp', video);
  }

  async write({ data }: Pick<Packet, 'data'>): Promise<void> {
    if (this.written) throw invalidOption('a BMP file holds one picture');
    if (this.video.codec !== 'raw') checkCodec(this.video.codec, data);
    this.written = true;
    const [header, body] =
      this.video.codec === 'raw'
        ? plainBitmap(this.video, data)
        : [bitmapInfoBytes(this.video, { bitCount: 32, fourcc: 'bt1h', imageSize: data.length }), data];
    const offset = FILE_HEADER + header.length;
    const start = littleWriter()
      .latin1('BM')
      .u32(offset + body.length);
    await this.sink.write(start.u32(0).u32(offset).bytes(header).finish());
    await this.sink.write(body);
  }

  finish(): Promise<void> {
    return this.written ? Promise.resolve() : Promise.reject(invalidOption('a BMP file needs a picture'));
  }
}
