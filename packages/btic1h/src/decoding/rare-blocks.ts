// The paint methods that the format has and no encoder uses. They become ordinary records, and need no kernels.
import { CHROMA_WEIGHTS, mix, toRgb } from '../syntax/color-spaces';
import { G4x4x3, indexBits, readIndex, WEIGHTS, writeIndex } from '../syntax/grids';
import { LUMA_INDICES_END } from '../portable/record';
import { U, V, Y } from '../syntax/names';

/** The pixels in the order in which samples come. Each four of them are a quadrant. */
const HILBERT = [0, 1, 5, 4, 8, 12, 13, 9, 10, 14, 15, 11, 7, 6, 2, 3];

function paint(shade: (sample: number, channel: number) => number): Uint8Array {
  const pixels = new Uint8Array(64).fill(255);
  HILBERT.forEach((pixel, sample) => {
    for (let channel = 0; channel < 3; channel++) pixels[4 * pixel + channel] = shade(sample, channel);
  });
  return pixels;
}

/** `colors` are the variables after each update, modulo 256. Without a grid the quadrants are flat. */
export function paintQuadrants(colors: Uint8Array[], grid: number, indices: Uint8Array, space: number): Uint8Array {
  return paint((sample, channel) => {
    const [y, u, v, d] = colors[sample >> 2];
    const dark = grid ? y - (d >> 1) : y;
    const [first, second] = [dark, dark + d].map((luma) => toRgb(CHROMA_WEIGHTS[space], channel, luma, u, v));
    return mix(first, second, WEIGHTS[indexBits(grid)][readIndex(indices, 8, grid, HILBERT[sample])]);
  });
}

/** Without `quadrants`, the chroma of each is the mean of its four samples. */
export function paintSamples(samples: Uint8Array[], quadrants: Uint8Array[] | undefined, space: number): Uint8Array {
  const chroma = (quadrant: number, x: number): number =>
    quadrants?.[quadrant][x] ??
    samples.slice(4 * quadrant, 4 * quadrant + 4).reduce((sum, each) => sum + each[x], 0) >> 2;
  return paint((i, channel) =>
    toRgb(CHROMA_WEIGHTS[space], channel, samples[i][Y], chroma(i >> 2, U), chroma(i >> 2, V)),
  );
}

/** Fills a record's 4x4x3 grid from the four 2-bit indices of its corners. */
export function expandGradient(corners: number, bytes: Uint8Array, record: number): void {
  const corner = (i: number): number => [0, 2, 5, 7][(corners >> (6 - 2 * i)) & 3];
  const between = (p: number, q: number, step: number): number =>
    (p * WEIGHTS[2][3 - step] + q * WEIGHTS[2][step] + 8) >> 4;
  for (let pixel = 0; pixel < 16; pixel++) {
    const [top, bottom] = [0, 2].map((i) => between(corner(i), corner(i + 1), pixel & 3));
    writeIndex(bytes, record + LUMA_INDICES_END, G4x4x3, pixel, between(top, bottom, pixel >> 2));
  }
}
