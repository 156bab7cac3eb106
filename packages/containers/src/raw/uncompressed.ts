import { concatBytes } from '@x/bitio';
import { invalidData, packedSize, planeSizes, type FrameInit, type PixelFormat } from '@x/core';
import { checkPlainDib, dibToRgba, type BitmapInfo } from './dib';

/** Uncompressed video, and how one of its frames becomes packed planes. */
export interface Uncompressed {
  format: PixelFormat;
  unpack(data: Uint8Array): Uint8Array;
}

type Unpack = (data: Uint8Array, picture: FrameInit) => Uint8Array;

function take(data: Uint8Array, size: number): Uint8Array {
  if (data.length < size) throw invalidData(`an uncompressed frame has ${data.length} of its ${size} bytes`);
  return data.subarray(0, size);
}

const planar: Unpack = (data, picture) => take(data, packedSize(picture));

const crFirst: Unpack = (data, picture) => {
  const luma = picture.width * picture.height;
  const whole = planar(data, picture);
  const cb = (luma + whole.length) / 2;
  return concatBytes([whole.subarray(0, luma), whole.subarray(cb), whole.subarray(luma, cb)]);
};

const grey: Unpack = (data, { width, height }) => {
  const padded = 4 * Math.ceil(width / 4);
  if (data.length !== padded * height) return take(data, width * height);
  return concatBytes(Array.from({ length: height }, (_, y) => data.subarray(y * padded, y * padded + width)));
};

/** Gathers each plane from where `place` says: its first byte, the step across, and the step down. */
function interleaved(place: (picture: FrameInit, chromaWidth: number) => { size: number; planes: number[][] }): Unpack {
  return (data, picture) => {
    const sizes = planeSizes(picture);
    const { size, planes } = place(picture, sizes[1].width);
    take(data, size);
    const out = new Uint8Array(packedSize(picture));
    let at = 0;
    planes.forEach(([first, across, down], i) => {
      const { width, height } = sizes[i];
      for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) out[at++] = data[first + y * down + x * across];
    });
    return out;
  };
}

function packed422(...firsts: number[]): Unpack {
  return interleaved(({ height }, pairs) => ({
    size: 4 * pairs * height,
    planes: firsts.map((first, i) => [first, i ? 4 : 2, 4 * pairs]),
  }));
}

function semiPlanar(...firsts: number[]): Unpack {
  return interleaved((picture, pairs) => ({
    size: packedSize(picture),
    planes: [[0, 1, picture.width], ...firsts.map((first) => [picture.width * picture.height + first, 2, 2 * pairs])],
  }));
}

const LAYOUTS: [tags: string, PixelFormat, Unpack][] = [
  ['I420 IYUV', 'I420', planar],
  ['Y42B I422', 'I422', planar],
  ['444P I444', 'I444', planar],
  ['Y41B I411', 'I411', planar],
  ['YUV9 I410', 'I410', planar],
  ['Y800 GREY Y8', 'I400', grey],
  ['RGBA', 'RGBA', planar],
  ['YV12', 'I420', crFirst],
  ['YV16', 'I422', crFirst],
  ['YV24', 'I444', crFirst],
  ['YVU9', 'I410', crFirst],
  ['YUY2 YUYV YUNV V422', 'I422', /* @__PURE__ */ packed422(0, 1, 3)],
  ['YVYU', 'I422', /* @__PURE__ */ packed422(0, 3, 1)],
  ['UYVY 2VUY HDYC', 'I422', /* @__PURE__ */ packed422(1, 0, 2)],
  ['NV12', 'I420', /* @__PURE__ */ semiPlanar(0, 1)],
  ['NV21', 'I420', /* @__PURE__ */ semiPlanar(1, 0)],
];

/** How to read the frames that a bitmap header describes, or undefined if they belong to a codec. */
export function uncompressed(info: BitmapInfo): Uncompressed | undefined {
  const tag = info.fourcc?.toUpperCase().trim();
  if (tag === undefined) {
    checkPlainDib(info);
    return { format: 'RGBA', unpack: (data) => dibToRgba(info, data) };
  }
  const layout = LAYOUTS.find(([tags]) => tags.split(' ').includes(tag));
  if (!layout) return undefined;
  const [, format, unpack] = layout;
  return { format, unpack: (data) => unpack(data, { width: info.width, height: info.height, format }) };
}
