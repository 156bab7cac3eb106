import type { ColorSpace, PictureLayout } from '../frame';

/** Three rows of three weights and an offset. */
export type Affine = number[][];

/** The shares of red and blue in luma. */
function lumaWeights(matrix: ColorSpace['matrix']): [red: number, blue: number] {
  return matrix === 'bt709' ? [0.2126, 0.0722] : matrix === 'bt2020-ncl' ? [0.2627, 0.0593] : [0.299, 0.114];
}

/** Maps R, G and B in 0..1 to the code values of a layout's three channels. */
function fromRgb({ format, bitDepth, colorSpace }: PictureLayout): Affine {
  const peak = 2 ** bitDepth - 1;
  const unit = 2 ** (bitDepth - 8);
  const full = format === 'RGBA' || (colorSpace.fullRange ?? (colorSpace.matrix === 'rgb' || format === 'I400'));
  const [lumaScale, black] = full ? [peak, 0] : [219 * unit, 16 * unit];
  const like = (...weights: number[]): number[] => [...weights.map((weight) => weight * lumaScale), black];
  if (format === 'RGBA') return [like(1, 0, 0), like(0, 1, 0), like(0, 0, 1)];
  if (colorSpace.matrix === 'rgb') return [like(0, 1, 0), like(0, 0, 1), like(1, 0, 0)];
  const [red, blue] = lumaWeights(colorSpace.matrix);
  const green = 1 - red - blue;
  const half = (full ? peak : 224 * unit) / 2;
  return [
    like(red, green, blue),
    [(-half * red) / (1 - blue), (-half * green) / (1 - blue), half, 128 * unit],
    [half, (-half * green) / (1 - red), (-half * blue) / (1 - red), 128 * unit],
  ];
}

function invert(m: Affine): Affine {
  const cofactor = (row: number, column: number): number =>
    m[(row + 1) % 3][(column + 1) % 3] * m[(row + 2) % 3][(column + 2) % 3] -
    m[(row + 1) % 3][(column + 2) % 3] * m[(row + 2) % 3][(column + 1) % 3];
  const determinant = m[0][0] * cofactor(0, 0) + m[0][1] * cofactor(0, 1) + m[0][2] * cofactor(0, 2);
  return [0, 1, 2].map((row) => {
    const [a, b, c] = [0, 1, 2].map((column) => cofactor(column, row) / determinant);
    return [a, b, c, -(a * m[0][3] + b * m[1][3] + c * m[2][3])];
  });
}

/** Maps the code values of one layout to those of the same colour in another. */
export function colorTransform(from: PictureLayout, to: PictureLayout): Affine {
  const toRgb = invert(fromRgb(from));
  return fromRgb(to).map(([r, g, b, offset]) =>
    [0, 1, 2, 3].map((i) => r * toRgb[0][i] + g * toRgb[1][i] + b * toRgb[2][i] + (i === 3 ? offset : 0)),
  );
}
