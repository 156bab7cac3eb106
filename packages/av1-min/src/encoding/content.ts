// What kind of picture a frame is, judged from a sample of its blocks of 8x8 pixels.
import type { Frame } from '@x/core';

/** About how many blocks are looked at. */
const SAMPLE_SIZE = 1500;
/** On the scale of 8 bits: the range from which a block has an edge, and up to which two samples count as one colour. */
const EDGE_RANGE = 40;
const SAME_COLOR = 1;
/** A block with an edge is drawn if so many of its samples have the colour of its darkest or of its brightest. */
const DRAWN_SAMPLES = 24;
/** A picture is screen content if this share of its blocks with edges is drawn. */
const DRAWN_SHARE = 0.4;
/** Frames whose mean luma differs by more than this are in a fade or a flash. */
const SAME_BRIGHTNESS = 2;

/** Calls `visit` with the index of the first sample of each sampled block, in the first plane. */
function sampleBlocks({ width, height, format, planes }: Frame, visit: (at: number) => void): number {
  const [columns, rows] = [width >> 3, height >> 3];
  // The golden ratio keeps the sample from falling in step with the rows.
  const pace = columns * rows > 2 * SAMPLE_SIZE ? Math.floor((columns * rows) / SAMPLE_SIZE) + 0.618 : 1;
  let count = 0;
  for (let index; (index = Math.floor(pace * count)) < columns * rows; count++) {
    visit(8 * Math.floor(index / columns) * planes[0].stride + (format === 'RGBA' ? 32 : 8) * (index % columns));
  }
  return count;
}

/** Whether a frame is mostly text or drawing: flat colours with sharp edges. */
export function isScreenContent(frame: Frame): boolean {
  const { data, stride } = frame.planes[0];
  const [spacing, channels] = frame.format === 'RGBA' ? [4, [1, 0, 2]] : [1, [0]];
  const shift = frame.bitDepth - 8;
  const block = new Uint8Array(64);
  let [edged, drawn] = [0, 0];
  /** Counts a channel of a block if it has an edge, and returns whether it has. */
  const countEdge = (at: number): boolean => {
    let darkest = 255;
    let brightest = 0;
    for (let i = 0; i < 64; i++) {
      const sample = (block[i] = data[at + (i >> 3) * stride + (i & 7) * spacing] >> shift);
      if (sample < darkest) darkest = sample;
      if (sample > brightest) brightest = sample;
    }
    if (brightest - darkest < EDGE_RANGE) return false;
    let flat = 0;
    for (let i = 0; i < 64; i++) if (block[i] <= darkest + SAME_COLOR || block[i] >= brightest - SAME_COLOR) flat++;
    edged++;
    if (flat >= DRAWN_SAMPLES) drawn++;
    return true;
  };
  const count = sampleBlocks(frame, (at) => channels.some((channel) => countEdge(at + channel)));
  return drawn > DRAWN_SHARE * edged && drawn > count / 100;
}

/** The mean squared error, on the scale of 8 bits, that 4:2:0 alone would leave in the chroma of an RGBA frame. */
export function subsamplingError(frame: Frame): number {
  const { data, stride } = frame.planes[0];
  let sum = 0;
  const count = sampleBlocks(frame, (start) => {
    // Four pairs of pixels side by side, and four one above the other. Each pair shares its chroma.
    for (let i = 0; i < 8; i++) {
      const a = start + (i & 6) * (stride + 4);
      const b = a + (i & 1 ? stride : 4);
      if (data[a + 3] === 0 || data[b + 3] === 0) continue;
      const red = data[a] - data[b];
      const blue = data[a + 2] - data[b + 2];
      const luma = 0.299 * red + 0.587 * (data[a + 1] - data[b + 1]) + 0.114 * blue;
      sum += (0.713 * (red - luma)) ** 2 + (0.564 * (blue - luma)) ** 2;
    }
  });
  return count && sum / (32 * count * 4 ** (frame.bitDepth - 8));
}

/** The mean luma of a planar frame, on the scale of 8 bits. */
function brightnessOf(frame: Frame): number {
  const { data, stride } = frame.planes[0];
  let sum = 0;
  const count = sampleBlocks(frame, (at) => (sum += data[at] + data[at + 4 * stride + 4]));
  return count && sum / (2 * count * 2 ** (frame.bitDepth - 8));
}

/** The frames of a list up to the first that is brighter or darker than `frame`, which denoising would pull it towards. */
export function alikeInBrightness(frame: Frame, others: Frame[]): Frame[] {
  const own = others.length > 0 ? brightnessOf(frame) : 0;
  const unlike = others.findIndex((other) => Math.abs(brightnessOf(other) - own) > SAME_BRIGHTNESS);
  return unlike < 0 ? others : others.slice(0, unlike);
}
