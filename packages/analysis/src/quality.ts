import { invalidOption, type Frame, type Plane } from '@x/core';

/** A measure for each channel (Y, Cb, Cr, or R, G, B, A), and for all their samples together. */
export interface Scores {
  channels: number[];
  overall: number;
}

/** The same channel of two frames. */
interface ChannelPair {
  a: Plane;
  b: Plane;
  /** The index of its first sample, and the distance to the next in a row. */
  first: number;
  spacing: number;
}

function describe({ width, height, bitDepth, format }: Frame): string {
  return `${width}x${height} ${bitDepth}-bit ${format}`;
}

function channelPairs(a: Frame, b: Frame): ChannelPair[] {
  if (describe(a) !== describe(b)) throw invalidOption(`cannot compare ${describe(a)} with ${describe(b)}`);
  if (a.format === 'RGBA') return [0, 1, 2, 3].map((first) => ({ a: a.planes[0], b: b.planes[0], first, spacing: 4 }));
  return a.planes.map((plane, i) => ({ a: plane, b: b.planes[i], first: 0, spacing: 1 }));
}

function squaredError({ a, b, first, spacing }: ChannelPair): number {
  const { data: left, width } = a;
  const right = b.data;
  let sum = 0;
  for (let y = 0; y < a.height; y++) {
    for (let x = 0, p = y * a.stride + first, q = y * b.stride + first; x < width; x++, p += spacing, q += spacing) {
      const difference = left[p] - right[q];
      sum += difference * difference;
    }
  }
  return sum;
}

/** For each tile of a row: the sums of a, of b, of both their squares, and of their product. */
function sumTiles(
  { a, b, first, spacing }: ChannelPair,
  top: number,
  tileWidth: number,
  tileHeight: number,
): Float64Array {
  const sums = new Float64Array(4 * Math.floor(a.width / tileWidth));
  for (let y = top; y < top + tileHeight; y++) {
    for (let at = 0, p = y * a.stride + first, q = y * b.stride + first; at < sums.length; at += 4) {
      let sumA = 0;
      let sumB = 0;
      let squares = 0;
      let products = 0;
      for (let x = 0; x < tileWidth; x++, p += spacing, q += spacing) {
        const left = a.data[p];
        const right = b.data[q];
        sumA += left;
        sumB += right;
        squares += left * left + right * right;
        products += left * right;
      }
      sums[at] += sumA;
      sums[at + 1] += sumB;
      sums[at + 2] += squares;
      sums[at + 3] += products;
    }
  }
  return sums;
}

/** The mean SSIM of 8x8 windows, four samples apart. Across a side shorter than 8, a window takes all of it. */
function similarity(pair: ChannelPair, peak: number): number {
  const { width, height } = pair.a;
  const [tileWidth, right] = width < 8 ? [width, 0] : [4, 4];
  const tileHeight = height < 8 ? height : 4;
  // Where there is only one tile it is counted twice, which changes no mean.
  const n = 4 * tileWidth * tileHeight;
  const c1 = (0.01 * peak) ** 2 * n;
  const c2 = (0.03 * peak) ** 2 * n * (n - 1);
  let lower = sumTiles(pair, 0, tileWidth, tileHeight);
  let total = 0;
  let windows = 0;
  for (let top = height < 8 ? 0 : 4; top + tileHeight <= height; top += tileHeight) {
    const upper = lower;
    const below = (lower = sumTiles(pair, top, tileWidth, tileHeight));
    const window = (at: number): number => upper[at] + upper[at + right] + below[at] + below[at + right];
    for (let at = 0; at + right < upper.length; at += 4, windows++) {
      const a = window(at);
      const b = window(at + 1);
      const variances = n * window(at + 2) - a * a - b * b;
      const covariance = n * window(at + 3) - a * b;
      total += ((2 * a * b + c1) * (2 * covariance + c2)) / ((a * a + b * b + c1) * (variances + c2));
    }
  }
  return total / windows;
}

/** Means over the samples of each channel, and over all. */
class Tally {
  private readonly sums: number[] = [];
  private readonly counts: number[] = [];

  add(channel: number, sum: number, count: number): void {
    this.sums[channel] = (this.sums[channel] ?? 0) + sum;
    this.counts[channel] = (this.counts[channel] ?? 0) + count;
  }

  scores(convert: (mean: number) => number): Scores {
    const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
    const channels = this.sums.map((sum, i) => convert(sum / this.counts[i]));
    return { channels, overall: convert(total(this.sums) / total(this.counts)) };
  }
}

/** PSNR and SSIM over a sequence of pairs of frames. Each pair must share its size, format and depth. */
export class QualityMeter {
  private readonly errors = new Tally();
  private readonly similarities = new Tally();

  /** Leave out a measure to save its time. */
  constructor(private readonly measures: readonly ('psnr' | 'ssim')[] = ['psnr', 'ssim']) {}

  /** Measures one more pair. */
  add(a: Frame, b: Frame): this {
    const peak = 2 ** a.bitDepth - 1;
    channelPairs(a, b).forEach((pair, channel) => {
      const count = pair.a.width * pair.a.height;
      if (this.measures.includes('psnr')) this.errors.add(channel, squaredError(pair) / peak ** 2, count);
      if (this.measures.includes('ssim')) this.similarities.add(channel, similarity(pair, peak) * count, count);
    });
    return this;
  }

  /** In decibels, from the squared error pooled over all frames; `Infinity` where there is none. */
  psnr(): Scores {
    return this.errors.scores((error) => -10 * Math.log10(error));
  }

  /** The mean over all frames; 1 for identical ones. */
  ssim(): Scores {
    return this.similarities.scores((mean) => mean);
  }
}

/** The PSNR of two frames of the same layout, in decibels. */
export function psnr(a: Frame, b: Frame): Scores {
  return new QualityMeter(['psnr']).add(a, b).psnr();
}

/** The SSIM of two frames of the same layout, as FFmpeg's `ssim` filter defines it. */
export function ssim(a: Frame, b: Frame): Scores {
  return new QualityMeter(['ssim']).add(a, b).ssim();
}
