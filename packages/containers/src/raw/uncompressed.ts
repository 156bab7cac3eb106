import { concatBytes } from '@x/bitio';
import { checkPictureSize, packedSize, planeSizes, type FrameInit, type Limits, type PixelFormat } from '@x/core';
import { checkPlainDib, dibToRgba, type BitmapInfo } from './dib';
import { rgb, take, v210, type Unpack } from './packed';

/** Uncompressed video, and how one of its frames becomes packed planes. */
export interface Uncompressed {
  track: { codec: 'raw'; format: PixelFormat; bitDepth: number };
  unpack: (data: Uint8Array) => Uint8Array;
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

/** QuickTime's `yuv2`, whose chroma is signed. */
const signedChroma: Unpack = (data, picture) =>
  packed422(0, 1, 3)(data, picture).map((byte, at) => (at < picture.width * picture.height ? byte : byte ^ 128));

const v308 = /* @__PURE__ */ interleaved(({ width, height }) => ({
  size: 3 * width * height,
  planes: [1, 2, 0].map((first) => [first, 3, 3 * width]),
}));

const LAYOUTS: [tags: string, PixelFormat, Unpack, bitDepth?: number][] = [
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
  ['YUY2 YUYV YUNV V422 YUVS', 'I422', /* @__PURE__ */ packed422(0, 1, 3)],
  ['YVYU', 'I422', /* @__PURE__ */ packed422(0, 3, 1)],
  ['UYVY 2VUY HDYC', 'I422', /* @__PURE__ */ packed422(1, 0, 2)],
  ['YUV2', 'I422', signedChroma],
  ['V308', 'I444', v308],
  ['V210', 'I422', v210, 10],
  ['NV12', 'I420', /* @__PURE__ */ semiPlanar(0, 1)],
  ['NV21', 'I420', /* @__PURE__ */ semiPlanar(1, 0)],
];

/** The byte order of packed RGB by FFmpeg's tags, which spell a depth or an unused byte as a number. */
const RGB_ORDERS: Record<string, string | undefined> = {
  'RGB\x18': 'RGB',
  'BGR\x18': 'BGR',
  '24BG': 'BGR',
  'RGB\0': 'RGBX',
  'BGR\0': 'BGRX',
  '\0RGB': 'XRGB',
  '\0BGR': 'XBGR',
  BGRA: 'BGRA',
  ARGB: 'ARGB',
  ABGR: 'ABGR',
};
/** FFmpeg's tags for deep little-endian planes are Y, the number of planes, the subsampling and the depth. */
const DEEP_FORMATS: Record<string, PixelFormat | undefined> = {
  'Y1\0': 'I400',
  'Y3\x0b': 'I420',
  'Y3\n': 'I422',
  'Y3\0': 'I444',
};

function layoutOf(tag: string): [PixelFormat, Unpack, bitDepth?: number] | undefined {
  const [order, deep, depth] = [RGB_ORDERS[tag], DEEP_FORMATS[tag.slice(0, 3)], tag.charCodeAt(3)];
  if (order) return ['RGBA', rgb(order)];
  if (deep && depth > 8 && depth <= 16) return [deep, planar, depth];
  const [, format, unpack, bitDepth] =
    LAYOUTS.find(([tags]) => tags.split(' ').includes(tag.toUpperCase().trim())) ?? [];
  return format && unpack && [format, unpack, bitDepth];
}

/** How to read frames with this FourCC, or undefined if it names a codec. */
export function uncompressed(
  tag: string,
  { width, height }: Pick<FrameInit, 'width' | 'height'>,
  limits?: Limits,
): Uncompressed | undefined {
  const [format, unpack, bitDepth = 8] = layoutOf(tag) ?? [];
  if (!format || !unpack) return undefined;
  return {
    track: { codec: 'raw', format, bitDepth },
    unpack(data) {
      checkPictureSize(width, height, limits);
      return unpack(data, { width, height, format, bitDepth });
    },
  };
}

/** The same for the frames that a bitmap header describes. */
export function uncompressedBitmap(info: BitmapInfo, limits?: Limits): Uncompressed | undefined {
  if (info.fourcc !== undefined) return uncompressed(info.fourcc, info, limits);
  checkPlainDib(info);
  return {
    track: { codec: 'raw', format: 'RGBA', bitDepth: 8 },
    unpack(data) {
      checkPictureSize(info.width, info.height, limits);
      return dibToRgba(info, data);
    },
  };
}
