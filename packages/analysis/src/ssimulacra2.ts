// SSIMULACRA 2.1, Jon Sneyers's perceptual metric: github.com/cloudinary/ssimulacra2. The constants are its own.
import { convertFrame, hasAlpha, invalidOption, type Frame } from '@x/core';
import { REACH, RecursiveBlur } from './recursive-blur';

const SCALES = 6;
const LEAST_SIDE = 8;
/** SSIM's stabiliser for variances. */
const C2 = 0.0009;
/** The greys that transparent pictures are seen against. */
const BACKGROUNDS = [0.1, 0.9];

/** For X, Y and B at each scale: the weights of the means of the three error maps, and then of their 4-norms. */
// prettier-ignore
const WEIGHTS = [
  0, 0.000737661, 0, 0, 0.000779348, 0,
  0, 0.000437116, 0, 1.10417, 0.000662848, 0.000152316,
  0, 0.00164064, 0, 1.84225, 11.4412, 0,
  0.000798911, 0.000176816, 0, 1.87876, 10.9491, 0,
  0.000728935, 0.967794, 0, 0.000140034, 0.998177, 0.000319498,
  0.000455099, 0, 0, 0.00136488, 0, 0,
  0, 0, 0, 7.46689, 0, 17.4458,
  0.00062356, 0, 0, 6.68368, 0.000377244, 1.02789,
  225.205, 0, 0, 19.2132, 0.00114015, 0.00123776,
  176.393, 0, 0, 24.433, 0.285208, 0.000448544,
  0, 0, 0, 34.7791, 44.8356, 0,
  0, 0, 0, 0, 0, 0,
  0, 0.000868056, 0, 0, 0, 0,
  0, 0.000531319, 0, 0.000165338, 0, 0,
  0, 0, 0, 0.000417917, 0.00172908, 0,
  0.0020827, 0, 0, 8.82698, 23.1924, 0,
  95.108, 0.986398, 0.983438, 0.00122864, 171.267, 0.980786,
  0, 0, 0, 0.000513006, 0, 0.000108541,
];

/** From linear RGB to the responses of the three kinds of cone, and what is added before the cube root. */
const CONES = [
  [0.3, 0.622, 0.078],
  [0.23, 0.692, 0.078],
  [0.243422689245, 0.204767444245, 0.55180986651],
];
const CONE_BIAS = 0.0037930732552754493;

/** Three planes without padding. */
interface Image {
  width: number;
  height: number;
  planes: Float32Array[];
}

function linearRgb(frame: Frame, background: number): Image {
  const { width, height, bitDepth } = frame;
  const { data, stride } = frame.planes[0];
  const peak = 2 ** bitDepth - 1;
  const linear = (value: number): number => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  const opaque = Float32Array.from({ length: peak + 1 }, (_, level) => linear(level / peak));
  const planes = [0, 1, 2].map((channel) => {
    const plane = new Float32Array(width * height);
    for (let y = 0, i = 0; y < height; y++) {
      for (let x = 0, at = y * stride; x < width; x++, at += 4) {
        const [level, alpha] = [data[at + channel], data[at + 3] / peak];
        plane[i++] = alpha === 1 ? opaque[level] : linear((alpha * level) / peak + (1 - alpha) * background);
      }
    }
    return plane;
  });
  return { width, height, planes };
}

/** Averages 2x2 samples. At an odd edge the last ones count twice. */
function halved({ width, height, planes }: Image): Image {
  const [across, down] = [(width + 1) >> 1, (height + 1) >> 1];
  const halve = (plane: Float32Array): Float32Array => {
    const half = new Float32Array(across * down);
    for (let y = 0, i = 0; y < height; y += 2) {
      const below = y + 1 < height ? width : 0;
      for (let x = 0, at = y * width; x < width; x += 2, at += 2) {
        const right = x + 1 < width ? 1 : 0;
        half[i++] = (plane[at] + plane[at + right] + plane[at + below] + plane[at + below + right]) / 4;
      }
    }
    return half;
  };
  return { width: across, height: down, planes: planes.map(halve) };
}

/** JPEG XL's XYB, with Y taken from B, and each channel brought to about 0 to 1. */
function xyb({ planes: [red, green, blue] }: Image): Float32Array[] {
  const [long, medium, short] = CONES.map(([r, g, b]) => {
    const plane = new Float32Array(red.length);
    const black = Math.cbrt(CONE_BIAS);
    for (let i = 0; i < plane.length; i++)
      plane[i] = Math.cbrt(r * red[i] + g * green[i] + b * blue[i] + CONE_BIAS) - black;
    return plane;
  });
  for (let i = 0; i < long.length; i++) {
    const luminance = (long[i] + medium[i]) / 2;
    long[i] = 7 * (long[i] - medium[i]) + 0.42;
    medium[i] = luminance + 0.01;
    short[i] += 0.55 - luminance;
  }
  return [long, medium, short];
}

/** The means and then the 4-norms of three maps: dissimilarity, edges that were added, and edges that were lost. */
function errorNorms(a: Float32Array, b: Float32Array, width: number): number[] {
  const count = a.length;
  const blurs = Array.from({ length: 5 }, () => new RecursiveBlur(width));
  const [rowA, rowB, squaresA, squaresB, products] = blurs.map(({ input }) => input);
  const sums = new Float64Array(6);
  const add = (map: number, error: number): void => {
    sums[map] += error;
    sums[3 + map] += error * error * error * error;
  };
  for (let start = 0; start < count + REACH * width; start += width) {
    for (let x = 0; x < width; x++) {
      const left = (rowA[x] = start < count ? a[start + x] : 0);
      const right = (rowB[x] = start < count ? b[start + x] : 0);
      squaresA[x] = left * left;
      squaresB[x] = right * right;
      products[x] = left * right;
    }
    const [meansA, meansB, meanSquaresA, meanSquaresB, meanProducts] = blurs.map((blur) => blur.advance());
    for (let x = 0, i = start - REACH * width; i >= 0 && x < width; x++, i++) {
      const meanA = meansA[x];
      const meanB = meansB[x];
      const variances = meanSquaresA[x] - Math.fround(meanA * meanA) + (meanSquaresB[x] - Math.fround(meanB * meanB));
      const covariance = meanProducts[x] - Math.fround(meanA * meanB);
      add(0, Math.max(0, 1 - ((1 - (meanA - meanB) * (meanA - meanB)) * (2 * covariance + C2)) / (variances + C2)));
      const edgeGain = (1 + Math.abs(b[i] - meanB)) / (1 + Math.abs(a[i] - meanA)) - 1;
      add(edgeGain > 0 ? 1 : 2, Math.abs(edgeGain));
    }
  }
  return Array.from(sums, (sum, i) => (i < 3 ? sum / count : (sum / count) ** 0.25));
}

function scoreAgainst(background: number, frames: Frame[]): number {
  let [a, b] = frames.map((frame) => linearRgb(frame, background));
  const norms: number[][] = [[], [], []];
  for (let scale = 0; scale < SCALES; scale++) {
    const [channelsA, channelsB] = [xyb(a), xyb(b)];
    norms.forEach((list, channel) => list.push(...errorNorms(channelsA[channel], channelsB[channel], a.width)));
    if (Math.min(a.width, a.height) < LEAST_SIDE) break;
    [a, b] = [halved(a), halved(b)];
  }
  // Where a picture is too small for all scales, the later channels move up in the weights, as in the reference.
  const sum = 0.9562382616834844 * norms.flat().reduce((total, norm, i) => total + WEIGHTS[i] * norm, 0);
  const error = 2.326765642916932 * sum - 0.020884521182843837 * sum ** 2 + 6.248496625763138e-5 * sum ** 3;
  return 100 - 10 * error ** 0.6276336467831387;
}

/**
 * How good `distorted` looks beside `original`: 100 if they are equal, 90 visually lossless, 70 high and 50 medium quality.
 * Both are taken as sRGB, after conversion to RGBA, and must be at least 8x8. With alpha, it is the worse of the scores on a
 * dark and a light background.
 */
export function ssimulacra2(original: Frame, distorted: Frame): number {
  const [size, other] = [original, distorted].map(({ width, height }) => `${width}x${height}`);
  if (size !== other) throw invalidOption(`cannot compare ${size} with ${other}`);
  if (Math.min(original.width, original.height) < LEAST_SIDE)
    throw invalidOption(`SSIMULACRA 2 needs at least 8x8 pixels, not ${size}`);
  const frames = [original, distorted].map((frame) =>
    frame.format === 'RGBA' ? frame : convertFrame(frame, { format: 'RGBA' }),
  );
  const backgrounds = frames.some(hasAlpha) ? BACKGROUNDS : [0];
  return Math.min(...backgrounds.map((background) => scoreAgainst(background, frames)));
}
