import { CodecError, invalidData } from './errors';

/** Bounds on what input may make us allocate. Each has a default and can be raised. */
export interface Limits {
  /** Samples along one side of a picture; 16,384 by default. */
  maxSide?: number;
  /** Pixels in one frame; 2^27 by default. */
  maxPixels?: number;
  /** Bytes in one packet, index or header; 256 MiB by default. */
  maxPacketBytes?: number;
}

function enforce(name: keyof Limits, limit: number, value: number, what: string): void {
  if (value > limit)
    throw new CodecError('limit-exceeded', `${what} is over the limit of ${limit}; raise limits.${name}`);
}

/** Refuses a picture size that is empty or over the limits. Call it before allocating. */
export function checkPictureSize(width: number, height: number, limits: Limits = {}): void {
  const size = `${width}x${height}`;
  if (!(Number.isInteger(width) && Number.isInteger(height) && width > 0 && height > 0)) {
    throw invalidData(`${size} is not a picture size`);
  }
  enforce('maxSide', limits.maxSide ?? 16384, Math.max(width, height), `a side of ${size}`);
  enforce('maxPixels', limits.maxPixels ?? 2 ** 27, width * height, `the pixel count of ${size}`);
}

/** Refuses a packet, index or header that is over the limit. Call it before allocating. */
export function checkPacketSize(bytes: number, limits: Limits = {}, what = 'a packet'): void {
  enforce('maxPacketBytes', limits.maxPacketBytes ?? 2 ** 28, bytes, `${what} of ${bytes} bytes`);
}
