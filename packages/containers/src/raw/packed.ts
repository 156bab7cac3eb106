// Uncompressed layouts whose pixels are packed, and whose rows may be padded.
import { invalidData, type FrameInit } from '@x/core';

export type Unpack = (data: Uint8Array, picture: FrameInit) => Uint8Array;

export function take(data: Uint8Array, size: number): Uint8Array {
  if (data.length < size) throw invalidData(`an uncompressed frame has ${data.length} of its ${size} bytes`);
  return data.subarray(0, size);
}

/** `order` names the bytes of a pixel, such as `BGR` or `ARGB`; `X` is unused. */
export function rgb(order: string): Unpack {
  const places = [...'RGBA'].map((channel) => order.indexOf(channel));
  return (data, { width, height }) => {
    take(data, order.length * width * height);
    const stride = data.length % height ? order.length * width : data.length / height;
    const out = new Uint8Array(4 * width * height).fill(255);
    places.forEach((place, channel) => {
      for (let y = 0, at = channel; y < height && place >= 0; y++) {
        for (let x = 0; x < width; x++, at += 4) out[at] = data[y * stride + x * order.length + place];
      }
    });
    return out;
  };
}

/** 10-bit 4:2:2 as Cb Y Cr Y, three samples to a 32-bit word, in rows padded to 48 pixels. */
export const v210: Unpack = (data, { width, height }) => {
  const [stride, pairs] = [128 * Math.ceil(width / 48), Math.ceil(width / 2)];
  const view = new DataView(data.buffer, data.byteOffset, take(data, stride * height).length);
  const sample = (y: number, i: number): number =>
    (view.getUint32(y * stride + 4 * Math.floor(i / 3), true) >> (10 * (i % 3))) & 1023;
  const out = new Uint16Array((width + 2 * pairs) * height);
  let at = 0;
  for (const [first, step, count] of [
    [1, 2, width],
    [0, 4, pairs],
    [2, 4, pairs],
  ]) {
    for (let y = 0; y < height; y++) for (let x = 0; x < count; x++) out[at++] = sample(y, first + step * x);
  }
  return new Uint8Array(out.buffer);
};
