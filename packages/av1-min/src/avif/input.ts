// The kinds of picture that are taken, as frames.
import { createFrame, type Frame } from '@x/core';
import { checkChoice, checkFrame, checkInteger, invalidOption } from '@x/core/kit';

/** Interleaved samples with straight alpha, such as an `ImageData` or sharp's raw output. */
export interface RgbaImage {
  data: Uint8Array | Uint8ClampedArray;
  width: number;
  height: number;
  /** `srgb` by default. */
  colorSpace?: 'srgb' | 'display-p3';
}

/** An {@link RgbaImage} that may have fewer channels, or more bits. */
export interface InterleavedImage extends Omit<RgbaImage, 'data'> {
  data: Uint8Array | Uint8ClampedArray | Uint16Array;
  /** 1 for grey, 2 for grey and alpha, 3 for RGB, or by default 4 for RGBA. */
  channels?: number;
  /** How many bits of a `Uint16Array` are used, from the lowest; 16 by default. */
  bitDepth?: number;
}

const CHANNELS = ['grey', 'grey and alpha', 'RGB', 'RGBA'];

const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Says what is expected to someone who passes a file, a name or a canvas in place of pixels. */
function checkKind(image: unknown): void {
  const kind = kindOf(image);
  const isFile = typeof image === 'string' || ArrayBuffer.isView(image) || /ArrayBuffer|Blob|File|URL/.test(kind);
  if (!isFile && typeof image === 'object' && image && ('data' in image || 'planes' in image)) return;
  const advice = isFile
    ? 'It does not read picture files: decode yours first, with sharp or createImageBitmap and a canvas'
    : /Canvas|Image/.test(kind)
      ? 'Draw it on a canvas and pass what getImageData returns'
      : 'Its data is RGBA, four bytes a pixel';
  throw invalidOption(
    `the image must be an ImageData or a Frame, or { data, width, height }, not ${kind === 'Object' ? 'an object without data' : kind}. ${advice}`,
  );
}

/** Fills an RGBA frame from RGB, or from grey and alpha. */
function expand(data: InterleavedImage['data'], channels: number, frame: Frame): Frame {
  const [out, opaque, step] = [frame.planes[0].data, 2 ** frame.bitDepth - 1, channels - 2];
  for (let from = 0, to = 0; from < data.length; from += channels, to += 4) {
    out[to] = data[from];
    out[to + 1] = data[from + step];
    out[to + 2] = data[from + 2 * step];
    out[to + 3] = step ? opaque : data[from + 1];
  }
  return frame;
}

export function toFrame(image: InterleavedImage | Frame): Frame {
  checkKind(image);
  const width = checkInteger('width', image.width, 1, 2 ** 31);
  const height = checkInteger('height', image.height, 1, 2 ** 31);
  if ('planes' in image) {
    checkFrame(image, image);
    return image;
  }
  const { data, channels = 4, colorSpace = 'srgb' } = image;
  const isDeep = kindOf(data) === 'Uint16Array';
  const length = checkInteger('channels', channels, 1, 4) * width * height;
  if (!ArrayBuffer.isView(data) || !(isDeep || data.BYTES_PER_ELEMENT === 1) || data.length !== length) {
    const expected = `${length} ${isDeep ? 'samples' : 'bytes'} of ${CHANNELS[channels - 1]}`;
    const others = 'For other layouts give channels, and for more bits a Uint16Array';
    throw invalidOption(`the data of a ${width}x${height} image must be ${expected}. ${others}`);
  }
  const primaries = checkChoice('colorSpace', colorSpace, ['srgb', 'display-p3']) === 'srgb' ? 'bt709' : 'smpte432';
  const layout = {
    width,
    height,
    format: channels === 1 ? 'I400' : 'RGBA',
    bitDepth: isDeep ? checkInteger("the image's bitDepth", image.bitDepth ?? 16, 9, 16) : 8,
    colorSpace: { primaries, transfer: 'iec61966-2-1', fullRange: true },
  } as const;
  if (channels === 2 || channels === 3) return expand(data, channels, createFrame(layout));
  return createFrame(layout, new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
}

/** Whether it is RGBA with equal red, green and blue throughout. */
export function isGrey({ format, planes: [{ data, width, height, stride }] }: Frame): boolean {
  if (format !== 'RGBA') return false;
  for (let y = 0; y < height; y++) {
    for (let at = y * stride, end = at + 4 * width; at < end; at += 4)
      if (data[at] !== data[at + 1] || data[at] !== data[at + 2]) return false;
  }
  return true;
}

/** The alpha of an RGBA frame, as a grey one. */
export function alphaOf(frame: Frame): Frame {
  const alpha = createFrame({ ...frame, format: 'I400', colorSpace: { fullRange: true } });
  const [{ data: pixels, stride }, { data, width, height }] = [frame.planes[0], alpha.planes[0]];
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) data[y * width + x] = pixels[y * stride + 4 * x + 3];
  return alpha;
}
